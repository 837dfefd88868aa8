using System.Text.Json.Nodes;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>The body of a search, with <see cref="Placeholder"/> in its strings where a user's words go.</summary>
sealed record RequestBody(JsonObject Body)
{
    public const string Placeholder = "{{query}}";

    // The rest of a body only says how the hits are shown.
    static readonly string[] RankingKeys =
        ["query", "post_filter", "sort", "indices_boost", "derived", "search_pipeline"];

    /// <summary>The request without facets, highlights or paging.</summary>
    public RequestBody OnlyRanking()
    {
        var kept = Body.Where(entry => RankingKeys.Contains(entry.Key));
        return new(new JsonObject(kept.Select(entry => KeyValuePair.Create(entry.Key, entry.Value?.DeepClone()))));
    }

    public JsonObject For(string words)
    {
        var escaped = Json.Line(words)[1..^1];
        return JsonNode.Parse(Json.Line(Body).Replace(Placeholder, escaped))!.AsObject();
    }
}
