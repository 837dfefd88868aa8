using System.Text;
using System.Text.Json.Nodes;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>An index and a template on a server, under a name that nothing else has, until it is disposed.</summary>
sealed class TrialIndex(OpenSearchServer server, Action<string> warn) : IAsyncDisposable
{
    const int CharsPerBulk = 2_000_000;

    public string Name { get; } = $"rankevolve-verify-{Guid.NewGuid():N}";

    /// <summary>Makes both, and loads the documents. Of those that share an id, the first is kept.</summary>
    public async Task FillAsync(Bundle bundle, IEnumerable<Document> documents, CancellationToken cancellation)
    {
        await server.SendAsync(HttpMethod.Put, Name, Bundle.Text(bundle.Index), cancellation);
        await server.SendAsync(HttpMethod.Put, $"_scripts/{Name}", Bundle.Text(bundle.Template), cancellation);
        var lines = new StringBuilder();
        foreach (var document in documents.DistinctBy(document => document.Id))
        {
            lines.Append(new JsonObject { ["index"] = new JsonObject { ["_id"] = document.Id } }.ToJsonString());
            lines.Append('\n').Append(Source(document, bundle.Attributes).ToJsonString()).Append('\n');
            if (lines.Length > CharsPerBulk)
                await BulkAsync(lines, cancellation);
        }
        if (lines.Length > 0)
            await BulkAsync(lines, cancellation);
        await server.SendAsync(HttpMethod.Post, $"{Name}/_refresh", null, cancellation);
    }

    public async Task<List<Hit>> SearchAsync(string query, int size, CancellationToken cancellation)
    {
        var parameters = new JsonObject { ["query"] = query, ["size"] = size };
        var answer = await server.SendAsync(
            HttpMethod.Post,
            $"{Name}/_search/template?filter_path=error,timed_out,hits.hits._id,hits.hits._score",
            new JsonObject { ["id"] = Name, ["params"] = parameters }.ToJsonString(),
            cancellation);
        var hits = answer["hits"]?["hits"]?.AsArray() ?? [];
        return (bool?)answer["timed_out"] == true
            ? throw new IOException("The server cut a search short at its time limit, so its hits are not all there.")
            : [.. hits.Select(hit => new Hit($"{hit!["_id"]}", (float)hit["_score"]!))];
    }

    /// <summary>Deletes both, even after Ctrl-C. A fault here must not hide the one that brought it about.</summary>
    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        foreach (var path in (string[])[Name, $"_scripts/{Name}"])
        {
            try
            {
                await server.SendAsync(HttpMethod.Delete, path, null, patience.Token);
            }
            catch (Exception error) when (error is IOException or OperationCanceledException)
            {
                warn($"/{path} may be left on the server. Delete it when you can.");
            }
        }
    }

    static JsonObject Source(Document document, IReadOnlyList<string> attributes)
    {
        var source = document.Fields.Count == 0
            ? new JsonObject { ["title"] = document.Title, ["text"] = document.Text }
            : [];
        foreach (var (name, text) in document.Fields)
            source[name] = text;
        foreach (var (name, value) in document.Attributes.Where(one => attributes.Contains(one.Key)))
            source[name] = double.IsNaN(value) ? null : value;
        return source;
    }

    async Task BulkAsync(StringBuilder lines, CancellationToken cancellation)
    {
        var answer = await server.SendAsync(HttpMethod.Post, $"{Name}/_bulk", lines.ToString(), cancellation);
        lines.Clear();
        var failed = (answer["items"]?.AsArray() ?? []).Select(item => item!["index"]!)
            .Where(item => item["error"] is not null).ToList();
        if (failed is [var first, ..])
        {
            throw new IOException(
                $"The server refused the document \"{first["_id"]}\""
                + $"{(failed.Count > 1 ? $" and {failed.Count - 1} more" : "")}: "
                + OpenSearchServer.Reason(first["error"]));
        }
    }
}
