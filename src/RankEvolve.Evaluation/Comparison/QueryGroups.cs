using RankEvolve.Data.Datasets;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>
/// Queries with the same analysed words, in any order, are one question asked again. They lie on one side of a split,
/// and count once in a test.
/// </summary>
static class QueryGroups
{
    public static string Key(SearchIndex index, string query) =>
        string.Join(' ', index.Parse(query).Words.Distinct().Order(StringComparer.Ordinal));

    /// <summary>Each query's group, in the order of the datasets' parts.</summary>
    public static string[] Of(IEnumerable<Dataset> datasets) =>
    [
        .. from dataset in datasets
           from part in dataset.Parts
           from query in part.Queries
           select Key(part.Index, query.Text),
    ];

    /// <summary>Each query's share of the datasets' weighted mean, in the same order, up to a constant.</summary>
    public static double[] Shares(IEnumerable<Dataset> datasets) =>
    [
        .. from dataset in datasets
           from part in dataset.Parts
           from query in part.Queries
           select dataset.Weight / dataset.Parts.Count / part.Queries.Count,
    ];
}
