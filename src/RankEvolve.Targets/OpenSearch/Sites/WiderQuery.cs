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

    // Queries that only look for what they are given. Any other may hold a filter of its own.
    static readonly string[] WordQueries =
    [
        "match", "match_phrase", "match_phrase_prefix", "match_bool_prefix", "multi_match", "combined_fields", "term",
        "terms", "ids", "prefix", "wildcard", "fuzzy",
    ];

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

    /// <summary>
    /// What a query asks besides the user's words. Where that is in doubt it asks more, so no filter is ever lost.
    /// </summary>
    static JsonNode Filters(JsonNode? query)
    {
        var (kind, body) = query.Members().FirstOrDefault();
        return kind switch
        {
            null => All([]),
            _ when !SiteRequest.HasWords(query) => Unnamed(query!),
            "bool" => OfBool(body),
            "function_score" or "script_score" => Filters(body.At("query")),
            "constant_score" => Filters(body.At("filter")),
            "boosting" => Filters(body.At("positive")),
            "dis_max" => All(body.At("queries").Items().Where(SiteRequest.HasWords)),
            "nested" when Filters(body.At("query")) is var inner && !JsonNode.DeepEquals(inner, All([])) =>
                Nest(kind, new JsonObject { ["path"] = $"{body.At("path")}", ["query"] = inner }),
            "nested" => All([]),
            "query_string" or "simple_query_string" when IsOnlyWords(body.At("query")) => All([]),
            _ => WordQueries.Contains(kind) ? All([]) : Unnamed(query!),
        };
    }

    static bool IsOnlyWords(JsonNode? text) => $"{text}".Trim('(', ')', '*', '~', ' ') == RequestBody.Placeholder;

    static JsonObject OfBool(JsonNode? clauses)
    {
        List<JsonNode> required = [.. clauses.At("must").Items(), .. clauses.At("filter").Items()];
        var options = clauses.At("should").Items();
        var needed = $"{clauses.At("minimum_should_match") ?? (required.Count == 0 ? 1 : 0)}";
        if (needed != "0" && options.Exists(SiteRequest.HasWords))
        {
            required.AddRange(options.Where(option => needed != "1" || SiteRequest.HasWords(option)));
        }
        else if (needed != "0" && options.Count > 0)
        {
            var choice = Nest("should", Unnamed(clauses.At("should")!));
            choice["minimum_should_match"] = needed;
            required.Add(Nest("bool", choice));
        }

        var all = All(required);
        if (clauses.At("must_not") is { } excluded)
            all["bool"]!["must_not"] = Unnamed(excluded);
        return all;
    }

    /// <summary>With no clauses, it matches everything.</summary>
    static JsonObject All(IEnumerable<JsonNode> queries) =>
        Nest("bool", Nest("filter", new JsonArray([.. queries.Select(Filters)])));

    // The request holds the original too, and two sets of inner hits may not share a name.
    static JsonNode Unnamed(JsonNode query) => query switch
    {
        JsonObject members => new JsonObject(members.Where(member => member.Key != "inner_hits")
            .Select(member => KeyValuePair.Create(member.Key, member.Value is { } value ? Unnamed(value) : null))),
        JsonArray list => new JsonArray([.. list.Items().Select(Unnamed)]),
        _ => query.DeepClone(),
    };
}
