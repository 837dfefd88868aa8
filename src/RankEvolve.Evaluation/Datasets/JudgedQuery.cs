using RankEvolve.Evaluation.Formats;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Evaluation.Datasets;

/// <summary>A query that can score a ranking of document numbers. Its protocol has already been applied.</summary>
sealed class JudgedQuery
{
    const int MostHitsOnStack = 1024;

    readonly (int Doc, double Grade)[] judged, rewarded;
    readonly IdealRanking ideal;

    /// <summary>A judgment's document is -1 when the corpus lacks it, so that it can only be missed.</summary>
    public JudgedQuery(
        string id,
        string text,
        IReadOnlyList<(int Doc, double Grade)> judgments,
        int[] excluded,
        double relevanceLevel = 0)
    {
        (Id, Text, Excluded) = (id, text, excluded);
        ideal = new IdealRanking(judgments.Select(one => one.Grade), relevanceLevel);
        judged = [.. judgments.Where(one => one.Doc >= 0).Order()];
        rewarded = Array.FindAll(judged, one => one.Grade > 0);
        Relevant = [.. rewarded.Where(one => ideal.IsRelevant(one.Grade)).Select(one => one.Doc)];
    }

    public string Id { get; }

    public string Text { get; }

    /// <summary>Documents that are absent for this query, in ascending order.</summary>
    public int[] Excluded { get; }

    /// <summary>The relevant documents that the corpus has.</summary>
    public IReadOnlyList<int> Relevant { get; }

    public string Fingerprint => Digest.Of(
        Id,
        Text,
        string.Join(' ', rewarded),
        string.Join(' ', Excluded),
        $"{ideal.RelevanceLevel} {ideal.RelevantCount} {ideal.Gain(int.MaxValue):F6}");

    /// <summary>The document's grade, or null if it has no judgment.</summary>
    public double? GradeOf(int doc) => Array.FindIndex(judged, one => one.Doc == doc) is var at and >= 0
        ? judged[at].Grade
        : null;

    public double Measure(Metric metric, ReadOnlySpan<int> rankedDocs)
    {
        var top = rankedDocs[..Math.Min(rankedDocs.Length, metric.Cutoff ?? int.MaxValue)];
        var counted = metric.Kind == MetricKind.Judged ? judged : rewarded;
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
        return metric.Of(hits[..count], rankedDocs.Length, ideal);
    }
}
