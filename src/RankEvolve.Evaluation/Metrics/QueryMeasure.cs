using RankEvolve.Data.Datasets;

namespace RankEvolve.Evaluation.Metrics;

/// <summary>Scores a ranking of document numbers against a query's judgments.</summary>
static class QueryMeasure
{
    const int MostHitsOnStack = 1024;

    public static double Measure(this JudgedQuery query, Metric metric, ReadOnlySpan<int> rankedDocs)
    {
        var top = rankedDocs[..Math.Min(rankedDocs.Length, metric.Cutoff ?? int.MaxValue)];
        var counted = metric.Kind == MetricKind.Judged ? query.Judged : query.Rewarded;
        var most = Math.Min(top.Length, counted.Length);
        var hits = most <= MostHitsOnStack ? stackalloc GradedHit[most] : new GradedHit[most];
        var count = 0;

        // Few documents are relevant, so a vectorised scan for each beats a look-up for each rank.
        foreach (var (doc, grade) in counted)
        {
            if (top.IndexOf(doc) is var at and >= 0)
                hits[count++] = new GradedHit(at + 1, grade);
        }
        hits[..count].Sort();
        return metric.Of(hits[..count], rankedDocs.Length, query.Ideal);
    }
}
