using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace RankEvolve.Operations.Requests;

/// <summary>
/// A result record as JSON: a field for each public property, in snake case. Scripts rely on those names, so renaming a
/// result's property breaks a promise.
/// </summary>
static class ResultJson
{
    static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    public static JsonObject Of(object result) => JsonSerializer.SerializeToNode(result, Options)!.AsObject();
}
