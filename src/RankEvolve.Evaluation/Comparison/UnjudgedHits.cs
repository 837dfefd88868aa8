using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>A top hit that no one has judged, and so counts as wrong.</summary>
sealed record UnjudgedHit(TestCollection Collection, JudgedQuery Query, int Doc, int Rank);

static class UnjudgedHits
{
    const double LargeGap = 0.05;

    /// <summary>What to tell the user if two rankers differ much in <see cref="Metric.Judged10"/>.</summary>
    public static string? Warning((string Name, double Judged) one, (string Name, double Judged) other) =>
        Math.Abs(one.Judged - other.Judged) < LargeGap ? null
        : one.Judged > other.Judged ? Warning(other, one)
        : $"Only {100 * one.Judged:F0}% of the top 10 of {one.Name} is judged, against {100 * other.Judged:F0}% for "
            + $"{other.Name}. Unjudged hits count as wrong, so {one.Name} may be better than it scores.";

    /// <summary>The unjudged documents in any of the rankers' top ten, each at its best rank, by query.</summary>
    public static async Task<List<UnjudgedHit>> FindAsync(
        Evaluator evaluator, IEnumerable<string> rankers, IReadOnlyList<Dataset> datasets,
        CancellationToken cancellation)
    {
        List<DatasetScore> scores = [];
        foreach (var code in rankers)
            scores.AddRange(await evaluator.EvaluateAsync(RankerCompiler.Compile(code), datasets, 10, cancellation));
        return [.. Of(scores)];
    }

    static IEnumerable<UnjudgedHit> Of(IEnumerable<DatasetScore> scores) =>
        from part in scores.SelectMany(score => score.Parts)
        from ranking in part.Collection.Queries.Zip(part.Rankings.Hits)
        from hit in ranking.Second.Index()
        where ranking.First.GradeOf(hit.Item.Doc) is null
        group new UnjudgedHit(part.Collection, ranking.First, hit.Item.Doc, hit.Index + 1) by ranking.First into query
        from best in query.OrderBy(hit => hit.Rank).DistinctBy(hit => hit.Doc)
        select best;
}
