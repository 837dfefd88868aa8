using System.Security.Authentication;
using NATS.Client.Core;
using NATS.Client.JetStream;

namespace RankEvolve.Cluster.Server;

/// <summary>The client's faults, in words that name the server and the way out.</summary>
static class ServerErrors
{
    public static ClusterException NotConnected(ServerAddress address, NatsException error)
    {
        var cause = error.GetBaseException();
        if (cause is NatsServerException { IsAuthError: true })
            return Refused(address);
        if (error.Message.StartsWith("can not connect", StringComparison.Ordinal))
            return new($"No NATS server answers at {address}. Check the address, or start one with `nats-server -js`.");

        var hint = error.InnerException is AuthenticationException || cause is AuthenticationException
            ? "If its certificate is from your own authority, set NATS_CA to that authority's PEM file."
            : "Check the NATS_ variables that docs/cluster.md lists against the server's TLS and login settings.";
        return new($"Could not connect to the NATS server at {address}: {cause.Message.TrimEnd('.')}. {hint}");
    }

    public static ClusterException Failed(ServerAddress address, Exception error)
    {
        // JetStream's codes for a lack of resources: of the server, of memory, of disk, and of an account.
        var hint = error is NatsJSApiException { Error.ErrCode: 10023 or 10028 or 10047 or 10002 }
            ? "Raise its max_file_store or max_memory_store, or the account's limits."
            : "Its log may say why.";
        return new($"The NATS server at {address} failed a request: {error.Message.TrimEnd('.')}. {hint}", error);
    }

    public static ClusterException Refused(ServerAddress address) => new(
        $"The NATS server at {address} refused the credentials. "
        + "Set NATS_USER and NATS_PASSWORD, NATS_TOKEN, NATS_NKEY or NATS_CREDS to ones that it accepts.");
}
