using System.Text.Json.Nodes;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>Searches an index or an alias. An answer that lacks some shards' hits is a fault.</summary>
/// <param name="Server">Where it is.</param>
/// <param name="Name">What it is called there.</param>
/// <param name="IdField">The field that names its documents.</param>
sealed record ServerIndex(OpenSearchServer Server, string Name, string IdField = ServerIndex.OwnId)
{
    public const string OwnId = "_id";

    /// <summary>The server's usual limit on the hits of one search.</summary>
    public const int Window = 10_000;

    public string Path => Uri.EscapeDataString(Name);

    public Task<JsonObject> SearchAsync(JsonObject body, CancellationToken cancellation) =>
        SearchAsync(body, "", cancellation);

    /// <summary>The best hits for these words, best first.</summary>
    public async Task<List<Hit>> RankAsync(RequestBody request, string words, int size, CancellationToken cancellation)
    {
        var body = request.OnlyRanking().For(words);
        body["size"] = size;
        body["_source"] = IdField == OwnId ? false : IdField;
        const string Wanted = "?filter_path=error,timed_out,_shards,hits.hits._id,hits.hits._score,hits.hits._source";
        var answer = await SearchAsync(body, Wanted, cancellation);
        return answer.At("hits", "hits").Items().ConvertAll(hit => new Hit(IdOf(hit), (float)hit["_score"]!));
    }

    /// <exception cref="ServerException">Some hits may be missing.</exception>
    public static JsonObject Whole(JsonObject answer)
    {
        if ((bool?)answer["timed_out"] == true)
            throw new ServerException("The server cut a search short at its time limit.") { MayPass = true };
        if ((int?)answer.At("_shards", "failed") is null or 0)
            return answer;
        var cause = answer.At("_shards", "failures").Items().FirstOrDefault()?["reason"];
        var isFinal = $"{cause.At("type")}" is "script_exception" or "illegal_argument_exception"
            or "query_shard_exception" or "too_many_nested_clauses";
        throw new ServerException($"A shard failed a search. {ServerException.Reason(cause)}") { MayPass = !isFinal };
    }

    string IdOf(JsonNode hit) =>
        $"{(IdField == OwnId ? hit[OwnId] : hit["_source"].Values(IdField).FirstOrDefault())}".Trim();

    Task<JsonObject> SearchAsync(JsonObject body, string parameters, CancellationToken cancellation)
    {
        var (path, text) = ($"{Path}/_search{parameters}", Json.Line(body));
        return Server.PatientlyAsync(
            async () => Whole(await Server.SendAsync(HttpMethod.Post, path, text, cancellation)), cancellation);
    }
}
