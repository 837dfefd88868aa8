using System.Text.Json.Serialization;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Operations.Shipping;

sealed record ShipResult(string Ranker, string Out, List<VerifiedDataset> Verified);

/// <summary>Our figures beside a server's. The times are the server's, for one query.</summary>
sealed record VerifiedDataset(
    string Dataset,
    int Queries,
    [property: JsonPropertyName("rankevolve")] EngineFigures Ours,
    [property: JsonPropertyName("opensearch")] EngineFigures Theirs,
    double Difference,
    double MedianMs,
    double P95Ms)
{
    /// <summary>How many hits of each query are measured.</summary>
    public static int Depth => Verification.Depth;

    /// <summary>
    /// The server's figures when a hit needs a whole word, if the ranker also matches parts of words.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EngineFigures? WholeWords { get; init; }

    public static VerifiedDataset Of(Verification check) => new(
        check.Ours.Dataset.Name,
        check.Ours.Queries,
        EngineFigures.Of(check.Ours),
        EngineFigures.Of(check.Theirs),
        check.Difference,
        check.Latency(50),
        check.Latency(95))
    {
        WholeWords = check.WholeWords is { } whole ? EngineFigures.Of(whole) : null,
    };
}

sealed record EngineFigures(
    [property: JsonPropertyName("ndcg@10")] double Ndcg10,
    [property: JsonPropertyName("recall@100")] double Recall100,
    double Fitness)
{
    public static EngineFigures Of(DatasetScore score) =>
        new(score.Mean(Metric.Ndcg10), score.Mean(Metric.Recall100), Verification.Fitness(score));
}
