using System.Text.Json.Nodes;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A field of a user's index.</summary>
/// <param name="Name">Its whole path, with dots.</param>
/// <param name="Mapping">Its part of the index's mapping, and not a copy.</param>
/// <param name="Source">The field of the documents that it is made from: itself, or the one that it lies under.</param>
/// <param name="IsNested">Whether it lies in an object of the type "nested".</param>
sealed record SiteField(string Name, JsonObject Mapping, string Source, bool IsNested)
{
    public string Type => $"{Mapping["type"]}";

    public bool IsText =>
        Type is "text" or "match_only_text" or "search_as_you_type" && $"{Mapping["index"]}" != "false";

    public bool MayBeAnId => Type is "keyword" or "long" or "integer" && IsOwn;

    /// <summary>Null unless a script can read it as a number.</summary>
    public AttributeKind? AttributeKind => Type switch
    {
        _ when !IsOwn || $"{Mapping["doc_values"]}" == "false" => null,
        "long" or "integer" or "short" or "byte" => Plans.AttributeKind.Number,
        "double" or "float" or "half_float" or "scaled_float" => Plans.AttributeKind.Number,
        "boolean" => Plans.AttributeKind.Boolean,
        "date" => Plans.AttributeKind.Date,
        _ => null,
    };

    public IEnumerable<string> CopiedTo => Mapping["copy_to"].Items().Select(target => $"{target}");

    bool IsOwn => Source == Name && !IsNested;

    /// <summary>Every field under an object's mapping.</summary>
    public static IEnumerable<SiteField> In(JsonNode? outer, string prefix = "", bool isNested = false)
    {
        foreach (var (key, mapping) in outer.At("properties").Members())
        {
            var name = prefix + key;
            var field = new SiteField(name, mapping!.AsObject(), name, isNested);
            var below = mapping["fields"].Members()
                .Select(one => field with { Name = $"{name}.{one.Key}", Mapping = one.Value!.AsObject() });
            var inside = In(mapping, $"{name}.", isNested || field.Type == "nested");
            foreach (var each in below.Concat(inside).Prepend(field))
                yield return each;
        }
    }
}
