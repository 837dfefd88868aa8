using System.Net;
using System.Text.Json.Nodes;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A document as a bulk request has it.</summary>
sealed record StoredDocument(string Id, string Source, string? Routing = null)
{
    /// <summary>An action and the document, each on a line.</summary>
    public string Lines()
    {
        var action = Json.Nest("_id", Id);
        if (Routing is not null)
            action["routing"] = Routing;
        return $"{Json.Line(Json.Nest("index", action))}\n{Source}\n";
    }
}

/// <summary>An index on a server, under a name that nothing else has, until it is disposed.</summary>
sealed class TrialIndex(OpenSearchServer server, Action<string> warn) : IAsyncDisposable
{
    const int CharsPerBulk = 2_000_000;

    public ServerIndex Index { get; } = new(server, $"rankevolve-verify-{Guid.NewGuid():N}");

    public string Name => Index.Name;

    /// <summary>Makes the index and loads the documents, whose ids must differ.</summary>
    public async Task FillAsync(JsonObject body, IEnumerable<StoredDocument> documents, CancellationToken cancellation)
    {
        await server.SendAsync(HttpMethod.Put, Name, Json.Line(body), cancellation);
        var (batch, chars, count) = (new List<string>(), 0, 0L);
        foreach (var document in documents)
        {
            batch.Add(document.Lines());
            chars += batch[^1].Length;
            count++;
            if (chars < CharsPerBulk)
                continue;
            await LoadAsync(batch, cancellation);
            (batch, chars) = ([], 0);
        }
        if (batch.Count > 0)
            await LoadAsync(batch, cancellation);

        // Amazon's serverless kind refreshes only by itself.
        if (await server.TrySendAsync(HttpMethod.Post, $"{Name}/_refresh", cancellation) is null)
            await server.PatientlyAsync(() => ExpectAsync(count, cancellation), cancellation);
    }

    /// <summary>Its size once merged, so that two can be compared. Null if the server does not say.</summary>
    public async Task<long?> MergedBytesAsync(CancellationToken cancellation)
    {
        foreach (var step in (string[])["_forcemerge?max_num_segments=1", "_refresh"])
            await server.TrySendAsync(HttpMethod.Post, $"{Name}/{step}", cancellation);
        var answer = await server.TrySendAsync(HttpMethod.Get, $"{Name}/_segments", cancellation);
        var copies = answer.At("indices", Name, "shards").Members().SelectMany(shard => shard.Value.Items());
        var segments = copies.SelectMany(copy => copy["segments"].Members()).Select(segment => segment.Value);
        var searched = segments.Where(segment => (bool?)segment.At("search") == true);
        return answer is null ? null : searched.Sum(segment => (long?)segment.At("size_in_bytes"));
    }

    /// <summary>
    /// Deletes the index, even after Ctrl-C. A fault here must not hide the one that brought it about.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        try
        {
            await server.SendAsync(HttpMethod.Delete, Name, null, patience.Token);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            warn($"/{Name} may be left on the server. Delete it when you can.");
        }
    }

    // A busy server turns single documents away, and those are sent again.
    Task<bool> LoadAsync(List<string> batch, CancellationToken cancellation) => server.PatientlyAsync(
        async () =>
        {
            var answer = await server.SendAsync(HttpMethod.Post, $"{Name}/_bulk", string.Concat(batch), cancellation);
            var results = answer["items"].Items().Select(item => item["index"]!);
            var failed = results.Zip(batch).Where(item => item.First["error"] is not null).ToList();
            batch = failed.ConvertAll(item => item.Second);
            return failed.Count == 0 ? true : throw Refusal(failed.ConvertAll(item => item.First));
        },
        cancellation);

    static ServerException Refusal(List<JsonNode> failed)
    {
        var final = failed.Find(item => (HttpStatusCode?)(int?)item["status"] != HttpStatusCode.TooManyRequests);
        var named = final ?? failed[0];
        var more = failed.Count > 1 ? $" and {failed.Count - 1} more" : "";
        var reason = ServerException.Reason(named["error"]);
        return new($"The server refused the document \"{named["_id"]}\"{more}: {reason}") { MayPass = final is null };
    }

    async Task<bool> ExpectAsync(long count, CancellationToken cancellation)
    {
        var shown = (long?)(await server.SendAsync(HttpMethod.Get, $"{Name}/_count", null, cancellation))["count"];
        return shown == count
            ? true
            : throw new ServerException($"The server shows {shown:N0} of {count:N0} documents.") { MayPass = true };
    }
}
