using System.Collections.ObjectModel;

namespace RankEvolve;

/// <summary>What comes with a query's text. Documents go by their numbers.</summary>
sealed record QueryEvidence
{
    public static QueryEvidence None { get; } = new();

    /// <summary>As a model gave it. Empty or all zeros if there is none.</summary>
    public float[] Vector { get; init; } = [];

    /// <summary>Other systems' lists by name, each best first.</summary>
    public IReadOnlyDictionary<string, ScoredDoc[]> Signals { get; init; } =
        ReadOnlyDictionary<string, ScoredDoc[]>.Empty;

    /// <summary>The documents that are absent for the query, in ascending order.</summary>
    public int[] Excluded { get; init; } = [];
}
