using System.Text.Json.Nodes;
using static RankEvolve.Targets.OpenSearch.Json;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>
/// A second search, for when the user's own finds less than a page. It takes any of the words, forgives misspellings,
/// keeps every filter, and leaves out what the first search found.
/// </summary>
static class WiderQuery
{
    // Each spelling is a clause, and a request may have 1,024.
    const int MostSpellings = 10;

    /// <summary>Null if the request searches only inside nested objects.</summary>
    public static RequestBody? Of(SiteRequest site, SiteIndex index)
    {
        var fields = index.Searched(site).Where(field => !field.IsNested).Select(field => field.Name).ToList();
        if (fields.Count == 0)
            return null;
        var loosely = new JsonObject
        {
            ["query"] = RequestBody.Placeholder,
            ["fields"] = List(fields),
            ["type"] = "most_fields",
            ["fuzziness"] = "AUTO",
            ["max_expansions"] = MostSpellings,
        };
        var body = site.Request.Body.Copy();
        body["query"] = Nest("bool", new JsonObject
        {
            ["must"] = Nest("multi_match", loosely),
            ["filter"] = Filters(site.Query),
            ["must_not"] = site.Query.DeepClone(),
        });
        return new(body);
    }

    /// <summary>The query as if the user's words matched everywhere.</summary>
    static JsonNode Filters(JsonNode? query)
    {
        if (query is not null && !SiteRequest.HasWords(query))
            return Unnamed(query);
        var (kind, body) = query.Members().FirstOrDefault();
        return kind switch
        {
            "bool" => Nest(kind, Clauses(body)),
            "function_score" or "script_score" => Filters(body.At("query")),
            "constant_score" => Filters(body.At("filter")),
            "boosting" => Filters(body.At("positive")),
            "dis_max" => Nest("bool", Nest("should", Each(body.At("queries")))),
            "nested" => Nest(
                kind, new JsonObject { ["path"] = $"{body.At("path")}", ["query"] = Filters(body.At("query")) }),
            _ => Nest("match_all", new JsonObject()),
        };
    }

    static JsonObject Clauses(JsonNode? clauses)
    {
        var kept = Unnamed(clauses!).AsObject();
        foreach (var occurrence in (string[])["must", "filter", "should"])
        {
            if (kept.ContainsKey(occurrence))
                kept[occurrence] = Each(clauses.At(occurrence));
        }
        return kept;
    }

    static JsonArray Each(JsonNode? queries) => [.. queries.Items().Select(Filters)];

    // The request holds the original too, and two sets of inner hits may not share a name.
    static JsonNode Unnamed(JsonNode query) => query switch
    {
        JsonObject members => new JsonObject(members.Where(member => member.Key != "inner_hits")
            .Select(member => KeyValuePair.Create(member.Key, member.Value is { } value ? Unnamed(value) : null))),
        JsonArray list => new JsonArray([.. list.Items().Select(Unnamed)]),
        _ => query.DeepClone(),
    };
}
