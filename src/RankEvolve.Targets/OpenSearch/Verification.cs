using System.Diagnostics;
using MathNet.Numerics.Statistics;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>What a shipped ranker did on a server.</summary>
/// <param name="Ours">Its rankings here.</param>
/// <param name="Theirs">Its rankings there, measured in the same way.</param>
/// <param name="Milliseconds">Each query's round trip, one at a time.</param>
sealed record Verification(DatasetScore Ours, DatasetScore Theirs, IReadOnlyList<double> Milliseconds)
{
    /// <summary>How far the server's fitness may be from ours before a user should hear of it.</summary>
    public const double Tolerance = 0.003;

    public static readonly int Depth = DatasetScore.DepthFor(Metric.Fitness.Select(term => term.Metric));

    // The server's own limit on a page of hits.
    const int Deepest = 10_000;

    public double Difference => Fitness(Theirs) - Fitness(Ours);

    public static double Fitness(DatasetScore score) =>
        Metric.Fitness.Sum(term => term.Weight * score.Mean(term.Metric));

    public double Latency(int percentile) => Milliseconds.Percentile(percentile);

    /// <exception cref="IOException">The server failed or refused.</exception>
    public static async Task<Verification> RunAsync(
        OpenSearchServer server, CompiledRanker ranker, DatasetScore ours, Action<string> warn,
        CancellationToken cancellation)
    {
        var (parts, times) = (new List<PartScore>(), new List<double>());
        foreach (var part in ours.Dataset.Parts)
        {
            var bundle = new Bundle(ranker, DocumentLayout.Of(part.Index));
            await using var index = new TrialIndex(server, warn);
            await index.FillAsync(bundle, part.Documents, cancellation);
            parts.Add(await RankAsync(index, part, times, cancellation));
        }
        var check = new Verification(ours, ours with { Parts = parts }, times);
        if (Math.Abs(check.Difference) > Tolerance)
            warn($"{ours.Dataset.Name}: the server's fitness differs by {check.Difference:F4}. Go by the server's.");
        return check;
    }

    public static async Task<PartScore> RankAsync(
        TrialIndex index, TestCollection part, List<double> times, CancellationToken cancellation)
    {
        var rankings = new List<ScoredDoc[]>();
        foreach (var query in part.Queries)
        {
            var size = Math.Min(Depth + query.Excluded.Length + 1, Deepest);
            var start = Stopwatch.GetTimestamp();
            var hits = await index.SearchAsync(query.Text, size, cancellation);
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);

            // The server breaks ties by its own order, and trec_eval by id. So a tie at the cut is read whole.
            var cut = size - 2;
            while (hits.Count == size && size < Deepest && hits[^1].Score == hits[cut].Score)
                hits = await index.SearchAsync(query.Text, size = Math.Min(3 * size, Deepest), cancellation);
            rankings.Add(
            [
                .. hits.Select(hit => new ScoredDoc(part.Index.Find(hit.Id), hit.Score))
                    .Where(hit => hit.Doc >= 0 && !query.Excluded.Contains(hit.Doc))
                    .OrderByDescending(hit => (hit.Score, part.Index.Data.TiePlaces.Span[hit.Doc]))
                    .Take(Depth),
            ]);
        }
        return new PartScore(part, new Rankings([.. rankings], 0, 0));
    }
}
