using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using RankEvolve.Evaluation;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>Makes the client for a server. Its login comes from the environment, to stay out of histories.</summary>
static class ServerAccess
{
    public const string User = "OPENSEARCH_USER", Password = "OPENSEARCH_PASSWORD";
    public const string Header = "OPENSEARCH_HEADER", Certificate = "OPENSEARCH_CERTIFICATE";

    /// <exception cref="InputException">The address, the header or the certificate is not one.</exception>
    public static HttpClient Client(string url, Func<string, string?> environment)
    {
        if (!Uri.TryCreate(url.TrimEnd('/') + "/", UriKind.Absolute, out var address)
            || address is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
        {
            throw new InputException(
                "Give the server's address as in http://localhost:9200, with no login in it. "
                + $"A login goes in {User} and {Password}.");
        }
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !address.IsLoopback,
            ConnectTimeout = TimeSpan.FromSeconds(15),
        };
        if (environment(Certificate) is { Length: > 0 } path)
            handler.SslOptions = Trusting(path);

        var http = new HttpClient(handler) { BaseAddress = address, Timeout = TimeSpan.FromMinutes(5) };
        if (environment(User) is { Length: > 0 } user)
        {
            var login = Encoding.UTF8.GetBytes($"{user}:{environment(Password)}");
            http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(login));
        }
        if (environment(Header) is { Length: > 0 } header)
            AddHeader(http, header.Trim());
        return http;
    }

    static void AddHeader(HttpClient http, string header)
    {
        var headers = http.DefaultRequestHeaders;
        var isAdded = header.All(c => char.IsBetween(c, ' ', '~'))
            && header.Split(':', 2, StringSplitOptions.TrimEntries) is [var name, var value]
            && !headers.NonValidated.Contains(name)
            && headers.TryAddWithoutValidation(name, value);
        if (!isAdded)
        {
            throw new InputException(
                $"Write {Header} as one line, such as \"Authorization: ApiKey …\". If it is the login, unset {User}.");
        }
    }

    static SslClientAuthenticationOptions Trusting(string path)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        var advice = $"{Certificate} must name a PEM file with the server's certificate, or its authority's";
        try
        {
            policy.CustomTrustStore.ImportFromPemFile(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InputException($"{advice}. {error.Message}", error);
        }
        return policy.CustomTrustStore.Count > 0
            ? new() { CertificateChainPolicy = policy }
            : throw new InputException($"{advice}, and {path} has none.");
    }
}
