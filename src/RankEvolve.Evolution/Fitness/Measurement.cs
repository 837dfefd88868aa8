using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evolution.Fitness;

/// <summary>What a program did on the training queries.</summary>
/// <param name="Quality">The objective before penalties.</param>
/// <param name="QueryMs">Wall-clock time for all queries.</param>
/// <param name="RankingHash">Equal for two programs that rank alike.</param>
/// <param name="Datasets">The figures of each dataset.</param>
/// <param name="Sample">The quality of each query of the early-rejection sample.</param>
/// <param name="Misses">Some queries that it fails on.</param>
sealed record Measurement(
    double Quality,
    double QueryMs,
    string RankingHash,
    IReadOnlyList<DatasetResult> Datasets,
    float[] Sample,
    IReadOnlyList<Miss> Misses)
{
    /// <summary>The steady quality lost on the queries where its seed does better.</summary>
    public double Loss { get; init; }

    /// <summary>Its <see cref="SteadyQuality"/> less its quality.</summary>
    public double Steadying { get; init; }
}

sealed record DatasetResult(string Name, int Queries, double Quality, double Ndcg10, double Recall100, double QueryMs)
{
    public static IReadOnlyList<DatasetResult> Of(IEnumerable<DatasetScore> scores, Objective objective) =>
    [
        .. scores.Select(score => new DatasetResult(
            score.Dataset.Name, score.Queries, objective.Quality(score), score.Mean(Metric.Ndcg10),
            score.Mean(Metric.Recall100), score.QueryMs)),
    ];
}
