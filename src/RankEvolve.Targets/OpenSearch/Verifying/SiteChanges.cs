using System.Text.Json.Nodes;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>The queries whose answers differ in more than their order.</summary>
sealed class SiteChanges
{
    public List<string> Totals { get; } = [];

    public List<string> Facets { get; } = [];

    /// <summary>Of a hit that is on both first pages.</summary>
    public List<string> Highlights { get; } = [];

    public void Compare(string query, JsonObject? before, JsonObject? after)
    {
        if (!JsonNode.DeepEquals(before.At("hits", "total"), after.At("hits", "total")))
            Totals.Add(query);
        if (!JsonNode.DeepEquals(Counts(before.At("aggregations")), Counts(after.At("aggregations"))))
            Facets.Add(query);
        var shared = Hits(before).Join(Hits(after), IdOf, IdOf, (old, now) => (old["highlight"], now["highlight"]));
        if (shared.Any(hit => !JsonNode.DeepEquals(hit.Item1, hit.Item2)))
            Highlights.Add(query);

        // A facet may show its best hits, whose order is meant to change.
        static JsonNode? Counts(JsonNode? facet) => facet switch
        {
            JsonArray buckets => new JsonArray([.. buckets.Select(Counts)]),
            JsonObject top when top.ContainsKey("max_score") => top["total"]?.DeepClone(),
            JsonObject parts => new JsonObject(parts.Select(part => KeyValuePair.Create(part.Key, Counts(part.Value)))),
            _ => facet?.DeepClone(),
        };

        static List<JsonNode> Hits(JsonObject? answer) => answer.At("hits", "hits").Items();

        static string IdOf(JsonNode hit) => $"{hit[ServerIndex.OwnId]}";
    }
}
