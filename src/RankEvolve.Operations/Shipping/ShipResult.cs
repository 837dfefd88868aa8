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
    public static VerifiedDataset Of(Verification check) => new(
        check.Ours.Dataset.Name,
        check.Ours.Queries,
        EngineFigures.Of(check.Ours),
        EngineFigures.Of(check.Theirs),
        check.Difference,
        check.Latency(50),
        check.Latency(95));
}

sealed record EngineFigures(
    [property: JsonPropertyName("ndcg@10")] double Ndcg10,
    [property: JsonPropertyName("recall@100")] double Recall100,
    double Fitness)
{
    public static EngineFigures Of(DatasetScore score) =>
        new(score.Mean(Metric.Ndcg10), score.Mean(Metric.Recall100), Verification.Fitness(score));
}
