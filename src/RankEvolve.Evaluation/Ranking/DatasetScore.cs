using System.Collections.Concurrent;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>What one ranker did on one dataset. Metrics are computed when they are first asked for.</summary>
sealed record DatasetScore(Dataset Dataset, IReadOnlyList<PartScore> Parts)
{
    public int Queries => Parts.Sum(part => part.Collection.Queries.Count);

    public double IndexMs => Parts.Sum(part => part.Rankings.IndexMs);

    public double QueryMs => Parts.Sum(part => part.Rankings.QueryMs);

    /// <summary>
    /// How deep a ranking must be for these metrics. One without a cut-off reads 1,000 hits, as at TREC.
    /// </summary>
    public static int DepthFor(IEnumerable<Metric> metrics) => metrics.Max(metric => metric.Cutoff ?? 1000);

    public double Mean(Metric metric) => Parts.Average(part => part.Values(metric).Average());
}

sealed class PartScore(TestCollection collection, Rankings rankings)
{
    readonly ConcurrentDictionary<Metric, double[]> values = new();

    public TestCollection Collection => collection;

    public Rankings Rankings => rankings;

    /// <summary>Rankings of other queries on one collection, as one.</summary>
    public static PartScore Join(IEnumerable<PartScore> slices)
    {
        var all = slices.ToList();
        var whole = all[0].Collection with { Queries = [.. all.SelectMany(slice => slice.Collection.Queries)] };
        ScoredDoc[][] hits = [.. all.SelectMany(slice => slice.Rankings.Hits)];
        return new(whole, new Rankings(hits, all[0].Rankings.IndexMs, all.Sum(slice => slice.Rankings.QueryMs)));
    }

    /// <summary>The metric for each query, in the collection's order.</summary>
    public double[] Values(Metric metric) => values.GetOrAdd(metric, Measure);

    double[] Measure(Metric metric)
    {
        var measured = new double[collection.Queries.Count];
        var docs = new int[rankings.Hits.Select(hits => hits.Length).DefaultIfEmpty().Max()];
        for (var query = 0; query < measured.Length; query++)
        {
            var hits = rankings.Hits[query];
            var count = Math.Min(hits.Length, metric.Cutoff ?? hits.Length);
            for (var rank = 0; rank < count; rank++)
                docs[rank] = hits[rank].Doc;
            measured[query] = collection.Queries[query].Measure(metric, docs.AsSpan(0, count));
        }
        return measured;
    }
}
