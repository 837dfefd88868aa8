using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evolution.Trials;

/// <summary>What a program did on some queries.</summary>
/// <param name="Quality">The objective's metrics alone: its fitness, unless time or size has a price.</param>
/// <param name="QueryMs">Wall-clock time for all queries.</param>
/// <param name="RankingHash">Equal for two programs that rank alike.</param>
/// <param name="Datasets">The figures of each dataset.</param>
/// <param name="Misses">Some queries that it fails on.</param>
sealed record Measurement(
    double Quality, double QueryMs, string RankingHash, IReadOnlyList<DatasetResult> Datasets,
    IReadOnlyList<Miss> Misses)
{
    /// <summary>Null in a list of all steps, and for a step of a version 1 run.</summary>
    public QueryValues? PerQuery { get; init; }

    /// <summary>For a measurement that this process took, which always has them.</summary>
    public QueryValues Values => PerQuery ?? throw new InvalidOperationException("The step has no per-query values.");
}

sealed record DatasetResult(string Name, int Queries, double Quality, double Ndcg10, double Recall100, double QueryMs)
{
    public static IReadOnlyList<DatasetResult> Of(IEnumerable<DatasetScore> scores, Objective objective) =>
    [
        .. scores.Select(score => new DatasetResult(
            score.Dataset.Name, score.Queries, objective.Quality([score]), score.Mean(Metric.Ndcg10),
            score.Mean(Metric.Recall100), score.QueryMs)),
    ];
}
