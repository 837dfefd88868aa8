using System.IO.Compression;
using System.Net;
using System.Text.Json.Nodes;
using RankEvolve.Data.Formats;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>Copies an index's documents and a request's hits to files. It only reads from the server.</summary>
/// <param name="index">The user's.</param>
/// <param name="window">The most hits that it gives at a time.</param>
/// <param name="warn">Hears of queries that the server refuses.</param>
sealed class SiteExport(ServerIndex index, int window, Action<string> warn)
{
    const string KeepAlive = "5m";
    const int Page = 500;

    /// <summary>Writes <see cref="Site.DocumentsFile"/> and <see cref="Site.SourcesFile"/>, a page at a time.</summary>
    /// <returns>How many documents there are.</returns>
    /// <exception cref="ServerException">The server failed, or kept losing pages.</exception>
    public Task<long> DocumentsAsync(
        string folder, SiteColumns columns, Action<double> progress, CancellationToken cancellation) =>
        index.Server.PatientlyAsync(
            async () =>
            {
                await using var documents = Compressed(Path.Combine(folder, Site.DocumentsFile));
                await using var sources = Compressed(Path.Combine(folder, Site.SourcesFile));
                return await ScrollAsync(Write, progress, cancellation);

                void Write(JsonNode hit)
                {
                    documents.WriteLine(Json.Line(columns.Flatten($"{hit[ServerIndex.OwnId]}", hit["_source"])));
                    sources.WriteLine(Json.Line(hit));
                }
            },
            cancellation);

    /// <summary>Writes the request's hits for these queries as a TREC run, in exactly the server's order.</summary>
    /// <returns>How many hits each query has there.</returns>
    public async Task<Dictionary<string, int>> RunAsync(
        string path, RequestBody request, IReadOnlyList<Topic> queries, int depth, Action<double> progress,
        CancellationToken cancellation)
    {
        await using var run = new StreamWriter(path) { NewLine = "\n" };
        var counts = new Dictionary<string, int>();
        List<(string Query, ServerException Why)> refused = [];
        foreach (var (id, text, _, _) in queries)
        {
            List<Hit> hits = [];
            try
            {
                hits = [.. (await index.RankAsync(request, text, depth, cancellation)).DistinctBy(hit => hit.Id)];
            }
            catch (ServerException refusal) when (refusal.Status is HttpStatusCode.BadRequest)
            {
                refused.Add((text, refusal));
            }
            foreach (var line in Lines(id, hits))
                run.WriteLine(line);
            counts[id] = hits.Count;
            progress((double)counts.Count / queries.Count);
        }
        if (refused is [var (example, why), ..])
        {
            warn($"The server refused {refused.Count:N0} of {queries.Count:N0} queries, such as "
                + $"{Place.Quote(example)}. They count as finding nothing. {why.Message}");
        }
        return counts;
    }

    // A run's ties are broken by id, so each tied score is put the least step below the one before.
    static IEnumerable<string> Lines(string query, List<Hit> hits)
    {
        if (hits.Count == 0)
            yield return RunFile.NoHits(query);
        var above = float.PositiveInfinity;
        foreach (var (at, hit) in hits.Index())
        {
            above = MathF.Min(hit.Score, MathF.BitDecrement(above));
            yield return RunFile.Line(query, hit.Id, at + 1, above, "site");
        }
    }

    static StreamWriter Compressed(string path) =>
        new(new GZipStream(File.Create(path), CompressionLevel.Fastest)) { NewLine = "\n" };

    // A page whose answer was lost is not sent again. The count shows that, and the caller then starts anew.
    async Task<long> ScrollAsync(Action<JsonNode> write, Action<double> progress, CancellationToken cancellation)
    {
        const string Wanted = "filter_path=error,timed_out,_shards,_scroll_id,hits.total,"
            + "hits.hits._id,hits.hits._routing,hits.hits._source";
        var size = Math.Min(Page, window);
        var first = new JsonObject { ["size"] = size, ["sort"] = "_doc", ["track_total_hits"] = true };
        var page = await PostAsync($"{index.Path}/_search?scroll={KeepAlive}&{Wanted}", first);
        var (total, count) = ((long?)page.At("hits", "total", "value") ?? 0, 0L);
        var scroll = $"{page["_scroll_id"]}";
        try
        {
            while (page.At("hits", "hits").Items() is [_, ..] hits)
            {
                hits.ForEach(write);
                count += hits.Count;
                progress((double)count / total);
                var next = new JsonObject { ["scroll"] = KeepAlive, ["scroll_id"] = scroll };
                page = await PostAsync($"_search/scroll?{Wanted}", next);
                scroll = $"{page["_scroll_id"] ?? scroll}";
            }
        }
        catch (ServerException lost) when (lost.Status is HttpStatusCode.NotFound)
        {
            // The server has dropped the scroll.
        }
        finally
        {
            await ReleaseAsync(scroll);
        }
        return count == total
            ? count
            : throw new ServerException($"The server sent {count:N0} of {total:N0} documents.") { MayPass = true };

        async Task<JsonObject> PostAsync(string path, JsonObject body) =>
            ServerIndex.Whole(await index.Server.SendAsync(HttpMethod.Post, path, Json.Line(body), cancellation));
    }

    async Task ReleaseAsync(string scroll)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(5));
        try
        {
            var body = Json.Line(Json.Nest("scroll_id", scroll));
            await index.Server.SendAsync(HttpMethod.Delete, "_search/scroll", body, patience.Token);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            // It expires by itself.
        }
    }
}
