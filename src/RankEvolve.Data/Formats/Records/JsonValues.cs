using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace RankEvolve.Data.Formats;

/// <summary>Reads one JSON value as a <see cref="Node"/>'s value.</summary>
static class JsonValues
{
    static readonly JsonReaderOptions Options = new()
    {
        MaxDepth = InputLimits.JsonDepth,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    /// <summary>False, with nothing consumed, for a value that is longer than a record may be.</summary>
    public static bool TryRead(TextInput input, out object? value)
    {
        try
        {
            for (var last = false; ; last = !input.Widen())
            {
                var reader = new Utf8JsonReader(input.Window, last, new JsonReaderState(Options));
                if (JsonDocument.TryParseValue(ref reader, out var json))
                {
                    using (json)
                        value = Value(json.RootElement, input.Place);
                    input.Advance((int)reader.BytesConsumed);
                    return true;
                }
                value = null;
                if (input.Window.Length > InputLimits.RecordBytes)
                    return false;
            }
        }
        catch (JsonException error)
        {
            var cause = error.Message.Split(" LineNumber:")[0];
            throw input.Place.Error($"the record that starts here is not valid JSON. {cause}", error);
        }
    }

    static object? Value(JsonElement json, Place place) => json.ValueKind switch
    {
        JsonValueKind.Null => null,
        JsonValueKind.Object => ToNode(json, place),
        JsonValueKind.Array => Items(json, place),
        JsonValueKind.String => Text(json),
        JsonValueKind.Number => Number(json.GetRawText()),
        _ => json.GetRawText(),
    };

    static List<object?> Items(JsonElement json, Place place) =>
        [.. json.EnumerateArray().Select((item, i) => Value(item, place with { Item = i + 1 }))];

    static Node ToNode(JsonElement json, Place place)
    {
        var count = json.GetPropertyCount();
        var (names, values, i) = (new string[count], new object?[count], 0);
        foreach (var property in json.EnumerateObject())
            (names[i], values[i++]) = (Name(property), Value(property.Value, place));
        return new Node(place, names, values);
    }

    // pandas writes the id 7 as 7.0.
    static string Number(string written) =>
        written.Contains('.') && decimal.TryParse(written, CultureInfo.InvariantCulture, out var value)
            && value == decimal.Truncate(value)
            ? written[..written.IndexOf('.')]
            : written;

    // Text cut in the middle of an emoji leaves half of a surrogate pair, which the JSON reader refuses to unescape.
    static string Text(JsonElement json)
    {
        try
        {
            return json.GetString()!;
        }
        catch (InvalidOperationException)
        {
            return string.Concat(Regex.Unescape(json.GetRawText()[1..^1]).EnumerateRunes());
        }
    }

    static string Name(JsonProperty property)
    {
        try
        {
            return property.Name;
        }
        catch (InvalidOperationException)
        {
            return "\uFFFD";
        }
    }
}
