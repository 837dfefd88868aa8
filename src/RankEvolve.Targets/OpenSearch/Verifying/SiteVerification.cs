using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A user's site before and after, each on a copy of its own.</summary>
/// <param name="Check">The new request's figures beside ours.</param>
/// <param name="Before">The old request's.</param>
/// <param name="Widened">The new request's, with the wider one's hits below those of a short list.</param>
/// <param name="Changes">What should have stayed the same, and did not.</param>
/// <param name="Cost">In room and time.</param>
sealed record SiteVerification(
    Verification Check, DatasetScore Before, DatasetScore? Widened, SiteChanges Changes, SiteCost Cost)
{
    /// <param name="server">Where the copies go. The user's own index is not touched, even if it is there.</param>
    /// <param name="bundle">What is shipped.</param>
    /// <param name="ours">The ranker's figures here.</param>
    /// <param name="warn">Hears of a copy that could not be deleted.</param>
    /// <param name="cancellation">Stops the work, and deletes the copies.</param>
    /// <exception cref="ServerException">The server failed or refused.</exception>
    public static async Task<SiteVerification> RunAsync(
        OpenSearchServer server, SiteBundle bundle, DatasetScore ours, Action<string> warn,
        CancellationToken cancellation)
    {
        var (site, part) = (bundle.Site, ours.Dataset.Parts[0]);
        await using var oldCopy = new TrialIndex(server, warn);
        await using var newCopy = new TrialIndex(server, warn);
        var before = await CopyAsync(oldCopy, site.Index.Body, site.Request.Request);
        var after = bundle.NeedsReindexing
            ? await CopyAsync(newCopy, bundle.Index, bundle.Request)
            : before with { Request = bundle.Request };

        List<ScoredDoc[]> old = [], reordered = [], widened = [];
        foreach (var query in part.Queries)
        {
            old.Add(await before.RankAsync(part, query, cancellation));
            reordered.Add(await after.RankAsync(part, query, cancellation));
            var more = bundle.WiderRequest is { } wider && reordered[^1].Length < site.Request.PageSize
                ? await (after with { Request = wider }).RankAsync(part, query, cancellation)
                : [];
            widened.Add([.. reordered[^1], .. more]);
        }

        // Both copies are warm by now.
        var changes = new SiteChanges();
        List<double> oldTimes = [], newTimes = [];
        foreach (var query in part.Queries)
        {
            var oldAnswer = await before.AskAsync(query, oldTimes, cancellation);
            var newAnswer = await after.AskAsync(query, newTimes, cancellation);
            changes.Compare(query.Text, oldAnswer, newAnswer);
        }
        return new(
            new(ours, Scored(reordered), newTimes),
            Scored(old),
            bundle.WiderRequest is null ? null : Scored(widened),
            changes,
            new(before.Bytes, after.Bytes, oldTimes.Median(), newTimes.Median()));

        DatasetScore Scored(List<ScoredDoc[]> hits) => ours with { Parts = [new(part, new([.. hits], 0, 0))] };

        async Task<Copy> CopyAsync(TrialIndex trial, JsonObject body, RequestBody request)
        {
            await trial.FillAsync(ForACopy(body), site.Sources(), cancellation);
            var index = trial.Index with { IdField = site.Origin.IdField };
            return new(index, request, await trial.MergedBytesAsync(cancellation));
        }
    }

    // The documents have been through their pipelines already, and a copy is nothing to keep safe or to manage.
    static JsonObject ForACopy(JsonObject index)
    {
        var copy = index.Copy();
        var settings = copy.Open("settings");
        foreach (var key in (string[])["default_pipeline", "final_pipeline", "auto_expand_replicas", "routing"])
            settings.Remove(key);
        settings["number_of_replicas"] = 0;
        return copy;
    }

    sealed record Copy(ServerIndex Index, RequestBody Request, long? Bytes)
    {
        /// <summary>The order of ties changes with every merge of segments, so it is taken from the import.</summary>
        public async Task<ScoredDoc[]> RankAsync(TestCollection part, JudgedQuery query, CancellationToken cancellation)
        {
            var hits = await UnlessRefusedAsync(Index.RankAsync(Request, query.Text, Verification.Depth, cancellation));
            var found = (hits ?? []).Select(hit => new ScoredDoc(part.Index.Find(hit.Id), hit.Score));
            var recorded = new Signal(query.Evidence.Signals[Production.Signal]);
            return
            [
                .. found.DistinctBy(hit => hit.Doc)
                    .Where(hit => !query.Excluded.Contains(hit.Doc))
                    .OrderByDescending(hit => (hit.Score, -recorded.Rank(hit.Doc))),
            ];
        }

        public async Task<JsonObject?> AskAsync(JudgedQuery query, List<double> times, CancellationToken cancellation)
        {
            var start = Stopwatch.GetTimestamp();
            var answer = await UnlessRefusedAsync(Index.SearchAsync(Request.For(query.Text), cancellation));
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            return answer;
        }

        // A query that only one side refuses shows as a changed total.
        static async Task<T?> UnlessRefusedAsync<T>(Task<T> search)
        {
            try
            {
                return await search;
            }
            catch (ServerException refusal) when (refusal.Status is HttpStatusCode.BadRequest)
            {
                return default;
            }
        }
    }
}
