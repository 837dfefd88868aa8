using System.Net;
using System.Text.Json.Nodes;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A server failed or refused. The message says what to do.</summary>
sealed class ServerException(string message, Exception? cause = null) : IOException(message, cause)
{
    const int LongestReason = 500;

    /// <summary>Null if there was no answer.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <summary>Whether the same request may succeed later.</summary>
    public bool MayPass { get; init; }

    /// <summary>How long the server asked to be left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>The reasons in an error of OpenSearch's, from the outermost to its cause.</summary>
    public static string Reason(JsonNode? error)
    {
        if (error is not JsonObject detail)
            return Shortened($"{error}");
        var cause = detail["failed_shards"].Items() is [var shard, ..] ? shard["reason"] : detail["caused_by"];
        string[] reasons = [$"{detail["reason"]}", Reason(cause)];
        return Shortened(string.Join(": ", reasons.Except([""])));

        static string Shortened(string reason) => reason[..Math.Min(reason.Length, LongestReason)];
    }
}
