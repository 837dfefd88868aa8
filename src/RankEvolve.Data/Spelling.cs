using Quickenshtein;

namespace RankEvolve.Data;

/// <summary>Suggests what a mistyped name was meant to be.</summary>
static class Spelling
{
    /// <summary>A sentence such as <c> Did you mean "bm25"?</c>, with its leading space, or nothing.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        var nearest = known.MinBy(name => Distance(typed, name));
        return nearest is not null && Distance(typed, nearest) <= Math.Max(2, typed.Length / 3)
            ? $" Did you mean \"{nearest}\"?"
            : "";
    }

    // "scifact" is near "beir/scifact".
    static int Distance(string typed, string name) => Math.Min(
        Levenshtein.GetDistance(typed.ToLowerInvariant(), name),
        Levenshtein.GetDistance(typed.ToLowerInvariant(), name[(name.LastIndexOf('/') + 1)..]));
}
