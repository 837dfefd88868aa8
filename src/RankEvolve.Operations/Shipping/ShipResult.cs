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

    /// <summary>What else was checked, if the ranker was shipped into the user's own index.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public VerifiedSite? Site { get; init; }

    public static VerifiedDataset Of(SiteVerification check) => Of(check.Check) with
    {
        Site = new(
            EngineFigures.Of(check.Before),
            check.Widened is { } widened ? EngineFigures.Of(widened) : null,
            check.Changes,
            check.Cost),
    };

    public IEnumerable<string> Warnings()
    {
        if (Math.Abs(Difference) > Verification.Tolerance)
            yield return $"{Dataset}: the server's fitness differs by {Difference:F4}. Go by the server's.";
        var changed = Site?.Changed ?? new();
        (string What, List<string> Queries)[] kinds =
            [("total", changed.Totals), ("facets", changed.Facets), ("highlights", changed.Highlights)];
        foreach (var (what, queries) in kinds.Where(kind => kind.Queries.Count > 0))
            yield return $"The new request changes the {what} of {queries.Count:N0} queries, such as \"{queries[0]}\".";
    }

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

/// <param name="Production">The figures of the user's own request.</param>
/// <param name="Wider">Those of the new one, with the wider request after each short list.</param>
/// <param name="Changed">The queries whose answers differ in more than their order.</param>
/// <param name="Cost">In room and time.</param>
sealed record VerifiedSite(EngineFigures Production, EngineFigures? Wider, SiteChanges Changed, SiteCost Cost)
{
    public bool IsUnharmed => Changed is { Totals: [], Facets: [], Highlights: [] };
}

sealed record EngineFigures(
    [property: JsonPropertyName("ndcg@10")] double Ndcg10,
    [property: JsonPropertyName("recall@100")] double Recall100,
    double Fitness)
{
    public static EngineFigures Of(DatasetScore score) =>
        new(score.Mean(Metric.Ndcg10), score.Mean(Metric.Recall100), Verification.Fitness(score));
}
