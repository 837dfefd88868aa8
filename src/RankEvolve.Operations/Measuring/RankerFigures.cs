using System.Text.Json.Serialization;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Operations.Measuring;

/// <summary>A ranker's figures on a dataset, or their macro-average over several.</summary>
record RankerFigures(
    [property: JsonPropertyOrder(-1)] string Ranker,
    [property: JsonPropertyOrder(-1)] string Dataset,
    int Queries,
    double Fitness,
    double IndexMs,
    double QueryMs,
    double MsPerQuery)
{
    /// <summary>Each metric's mean, by its name.</summary>
    [JsonExtensionData]
    public Dictionary<string, object> Metrics { get; init; } = [];

    /// <summary>With the suite's metrics, the two that scripts can always count on, and any more.</summary>
    public static RankerFigures Of(RankerScores ranker, Scope scope, TestSuite suite, params Metric[] more)
    {
        var scores = scope.Of(ranker).ToList();
        var metrics = suite.Metrics.Union([Metric.Ndcg10, Metric.Recall100, .. more]);
        return new RankerFigures(
            ranker.Name,
            scope.Name,
            scores.Sum(score => score.Queries),
            scope.Fitness(ranker, suite.Objective.Terms),
            scores.Sum(score => score.IndexMs),
            scores.Sum(score => score.QueryMs),
            scope.MsPerQuery(ranker))
        {
            Metrics = metrics.ToDictionary(metric => metric.Name, object (metric) => scope.Mean(ranker, metric)),
        };
    }
}
