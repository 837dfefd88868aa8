using RankEvolve.Data.Datasets;

namespace RankEvolve.Targets;

/// <summary>
/// The user's own request, as signals. Where a run has them, the request decides what matches and the ranker reorders.
/// </summary>
static class Production
{
    /// <summary>The request's scores.</summary>
    public const string Signal = "production";

    /// <summary>What a looser request adds, for the queries that get less than a page.</summary>
    public const string WiderSignal = "wider";

    public static bool IsIn(IReadOnlyList<DatasetSpec> datasets) =>
        datasets.Count > 0 && datasets.All(dataset => dataset.Signals?.ContainsKey(Signal) == true);

    public static bool IsReorderedBy(string code) =>
        code.Contains($".{nameof(Scores.Rerank)}(", StringComparison.Ordinal);
}
