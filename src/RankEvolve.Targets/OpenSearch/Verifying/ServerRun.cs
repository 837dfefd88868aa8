using System.Diagnostics;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A collection's queries as a server ranks them, to be measured as ours are.</summary>
/// <param name="Score">The rankings.</param>
/// <param name="Milliseconds">Each query's round trip, one at a time.</param>
sealed record ServerRun(PartScore Score, IReadOnlyList<double> Milliseconds)
{
    public static async Task<ServerRun> OfAsync(
        ServerIndex index, RequestBody request, TestCollection part, CancellationToken cancellation)
    {
        var (rankings, times) = (new List<ScoredDoc[]>(), new List<double>());
        foreach (var query in part.Queries)
        {
            var start = Stopwatch.GetTimestamp();
            rankings.Add(await RankAsync(index, request, part, query, cancellation));
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }
        return new(new PartScore(part, new Rankings([.. rankings], 0, 0)), times);
    }

    public static async Task<ScoredDoc[]> RankAsync(
        ServerIndex index, RequestBody request, TestCollection part, JudgedQuery query, CancellationToken cancellation)
    {
        var size = Math.Min(Verification.Depth + query.Excluded.Length + 1, ServerIndex.Window);
        var hits = await index.RankAsync(request, query.Text, size, cancellation);

        // The server breaks ties by its own order, and trec_eval by id. So a tie at the cut is read whole.
        var cut = size - 2;
        while (hits.Count == size && size < ServerIndex.Window && hits[^1].Score == hits[cut].Score)
        {
            size = Math.Min(3 * size, ServerIndex.Window);
            hits = await index.RankAsync(request, query.Text, size, cancellation);
        }
        return
        [
            .. hits.DistinctBy(hit => hit.Id)
                .Select(hit => new ScoredDoc(part.Index.Find(hit.Id), hit.Score))
                .Where(hit => hit.Doc >= 0 && !query.Excluded.Contains(hit.Doc))
                .OrderByDescending(hit => (hit.Score, part.Index.Data.TiePlaces.Span[hit.Doc]))
                .Take(Verification.Depth),
        ];
    }
}
