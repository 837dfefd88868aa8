using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>Builds and reads the bodies of requests.</summary>
static class Json
{
    static readonly JsonSerializerOptions OneLine = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    static readonly JsonSerializerOptions Indented = new(OneLine) { WriteIndented = true, NewLine = "\n" };

    public static string Line(JsonNode json) => json.ToJsonString(OneLine);

    public static string Page(JsonNode json) => json.ToJsonString(Indented) + "\n";

    public static JsonObject Nest(string key, JsonNode value) => new() { [key] = value };

    public static JsonArray List(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    public static JsonObject Copy(this JsonObject json) => json.DeepClone().AsObject();

    /// <summary>The object at a path, which is made if it is not there.</summary>
    public static JsonObject Open(this JsonObject json, params string[] path) =>
        path.Aggregate(json, (outer, key) => (outer[key] ??= new JsonObject()).AsObject());

    /// <summary>What lies at a path, or null if anything on the way is not an object.</summary>
    public static JsonNode? At(this JsonNode? json, params string[] path) =>
        path.Aggregate(json, (outer, key) => (outer as JsonObject)?[key]);

    /// <summary>An object's members. Anything else has none.</summary>
    public static IEnumerable<KeyValuePair<string, JsonNode?>> Members(this JsonNode? json) => json as JsonObject ?? [];

    /// <summary>A field's values in a document, through lists, objects and keys with dots in them.</summary>
    public static IEnumerable<JsonNode> Values(this JsonNode? source, string field) => source switch
    {
        JsonArray list => list.SelectMany(item => item.Values(field)),
        JsonObject members => members
            .Where(member => $"{field}.".StartsWith($"{member.Key}.", StringComparison.Ordinal))
            .SelectMany(member => member.Value.Values(field[member.Key.Length..].TrimStart('.'))),
        JsonValue when field == "" => [source],
        _ => [],
    };

    /// <summary>OpenSearch takes one item in place of a list of them.</summary>
    public static List<JsonNode> Items(this JsonNode? json) => json switch
    {
        null => [],
        JsonArray list => [.. list.OfType<JsonNode>()],
        _ => [json],
    };
}
