using System.Text.RegularExpressions;
using NATS.Client.Core;
using NATS.NKeys;
using RankEvolve.Evaluation;

namespace RankEvolve.Cluster.Server;

/// <summary>Where a NATS server is and how to log in. Its text holds no secret.</summary>
sealed partial class ServerAddress
{
    const int DefaultPort = 4222;

    readonly string url;
    readonly NatsAuthOpts login;
    readonly NatsTlsOpts tls;

    /// <param name="text">A URL, which may hold a user and password or a token.</param>
    /// <param name="environment">Gives the variables that NATS's own command line reads.</param>
    public ServerAddress(string text, Func<string, string?> environment)
    {
        // The text is never quoted in a message: in a mistyped URL, any part may be the password.
        var parts = Url().Match(text.Trim());
        var scheme = parts.Groups["scheme"].Success ? parts.Groups["scheme"].Value.ToLowerInvariant() : "nats";
        if (!parts.Success
            || scheme is not ("nats" or "tls")
            || !Uri.TryCreate($"{scheme}://{parts.Groups["host"].Value}", UriKind.Absolute, out var uri))
        {
            throw new InputException("--cluster takes one URL, such as nats://host:4222 or tls://host:4222.");
        }
        url = $"{scheme}://{uri.Host}:{(uri.Port > 0 ? uri.Port : DefaultPort)}";

        login = parts.Groups["login"].Value.Split(':', 2).Select(Uri.UnescapeDataString).ToArray() switch
        {
            [var user, var password] => new() { Username = user, Password = password },
            [{ Length: > 0 } user] when Variable("NATS_PASSWORD") is { } password =>
                new() { Username = user, Password = password },
            [{ Length: > 0 } token] => new() { Token = token },
            _ when FileIn("NATS_NKEY") is { } path => NKeyIn(path),
            _ => new()
            {
                Username = Variable("NATS_USER"),
                Password = Variable("NATS_PASSWORD"),
                Token = Variable("NATS_TOKEN"),
                CredsFile = FileIn("NATS_CREDS"),
            },
        };
        tls = new() { CaFile = FileIn("NATS_CA"), CertFile = FileIn("NATS_CERT"), KeyFile = FileIn("NATS_KEY") };
        if (tls.CertFile is null != tls.KeyFile is null)
            throw new InputException("A client certificate needs both NATS_CERT and NATS_KEY. Set both or neither.");

        string? Variable(string name) => environment(name) is { Length: > 0 } value ? value : null;

        string? FileIn(string name) => Variable(name) is var path && (path is null || File.Exists(path))
            ? path
            : throw new InputException($"{name} names no file. Set it to the path of one, or unset it.");
    }

    public NatsOpts Options => NatsOpts.Default with { Url = url, AuthOpts = login, TlsOpts = tls };

    public override string ToString() => url;

    // The client's own reader also wants the public key, which NATS's tools do not put in a seed file.
    static NatsAuthOpts NKeyIn(string path)
    {
        var unusable = new InputException($"{path} holds no user's NKey seed. Set NATS_NKEY to a file that does.");
        var seed = File.ReadAllText(path).Split().FirstOrDefault(word => word is ['S', 'U', ..] and { Length: 58 })
            ?? throw unusable;
        try
        {
            using var pair = KeyPair.FromSeed(seed);
            return new() { NKey = pair.GetPublicKey(), Seed = seed };
        }
        catch (Exception error) when (error is NKeysException or ArgumentException)
        {
            throw unusable;
        }
    }

    [GeneratedRegex(@"^((?<scheme>\w+)://)?((?<login>((?!://).)*)@)?(?<host>[^@/,?#\s]+)/?$")]
    private static partial Regex Url();
}
