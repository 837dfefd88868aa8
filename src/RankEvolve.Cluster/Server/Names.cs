using System.Text.RegularExpressions;
using RankEvolve.Data.Formats;

namespace RankEvolve.Cluster.Server;

/// <summary>Every name on the server. They are made of fixed words, numbers and hex, and no user's text.</summary>
static partial class Names
{
    /// <summary>Where coordinators call for workers.</summary>
    public const string Calls = "rankevolve.calls";

    /// <summary>Whether text from a message is a run's id or a hash, and so safe in a subject or a path.</summary>
    public static bool IsId(string text) => text.Length == 32 && text.All(char.IsAsciiHexDigitLower);

    public static string NewId() => Guid.NewGuid().ToString("N");

    /// <summary>Everything that a coordinator listens to.</summary>
    public static string Inbox(string run) => $"rankevolve.run.{run}.*";

    public static string Presence(string run) => $"rankevolve.run.{run}.presence";

    public static string Wanted(string run) => $"rankevolve.run.{run}.wanted";

    public static string Reports(string run) => $"rankevolve.run.{run}.report";

    public static string Stream(string run, uint generation) => $"rankevolve-{run}-{generation}";

    public static string Jobs(string run, uint generation, string consumer) =>
        $"rankevolve.jobs.{run}.{generation}.{consumer}";

    public static string Consumer(string dataset) => Digest.Of(dataset);

    public static string Results(string run) => $"rankevolve-{run}";

    public static string Corpus(string hash) => $"corpus-{hash}";

    public static string Queries(string hash) => $"queries-{hash}";

    /// <summary>The run that a stream of jobs or results belongs to. Null for any other stream.</summary>
    public static string? OwnerOf(string stream) => RunStream().Match(stream) is { Success: true } match
        ? match.Groups["run"].Value
        : null;

    [GeneratedRegex(@"^(rankevolve-(?<run>[0-9a-f]{32})-\d+|OBJ_rankevolve-(?<run>[0-9a-f]{32}))$")]
    private static partial Regex RunStream();
}
