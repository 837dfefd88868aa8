using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace RankEvolve.Evaluation.Formats;

/// <summary>Reads JSON objects that follow one another, as in JSON Lines, or that stand in an array.</summary>
static class JsonRecords
{
    static readonly JsonReaderOptions Options = new()
    {
        MaxDepth = InputLimits.JsonDepth,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    public static IEnumerable<Fields> Read(TextInput input, ColumnBinder binder)
    {
        bool inArray = false, first = true;
        for (int next; (next = input.SkipSpace()) >= 0;)
        {
            if (next == ',' || next == (inArray ? ']' : '['))
            {
                inArray ^= next != ',';
                input.Advance(1);
            }
            else if (input.Window.StartsWith("\uFEFF"u8))
            {
                input.Advance(3);
            }
            else
            {
                var place = input.Place;
                using var json = ReadObject(input);
                var record = ToFields(place, json.RootElement);
                var wholeFile = first && !inArray && !binder.Accepts(record.Names) && input.SkipSpace() < 0;
                first = false;
                if (!wholeFile)
                {
                    yield return record;
                    continue;
                }
                foreach (var inner in Unwrap(record, json.RootElement, binder))
                    yield return inner;
            }
        }
        if (inArray)
            throw input.Place.Error("the array is never closed. The file may have been cut short.");
    }

    static JsonDocument ReadObject(TextInput input)
    {
        if (input.Window[0] != '{')
            throw input.Place.Error("this is not a JSON object. Write each record as {\"id\": ..., \"text\": ...}.");
        try
        {
            for (var last = false; ; last = !input.Widen())
            {
                var reader = new Utf8JsonReader(input.Window, last, new JsonReaderState(Options));
                if (JsonDocument.TryParseValue(ref reader, out var json))
                {
                    input.Advance((int)reader.BytesConsumed);
                    return json;
                }
            }
        }
        catch (JsonException error)
        {
            var cause = error.Message.Split(" LineNumber:")[0];
            throw input.Place.Error($"the record that starts here is not valid JSON. {cause}", error);
        }
    }

    /// <summary>
    /// The records of <c>{"documents": [...]}</c>, or of an object keyed by id as Python tools write.
    /// </summary>
    static IEnumerable<Fields> Unwrap(Fields whole, JsonElement root, ColumnBinder binder)
    {
        var place = whole.Place;
        var lists = root.EnumerateObject().Select(entry => entry.Value).Where(IsListOfObjects).ToList();
        if (lists is [var only])
        {
            return only.EnumerateArray().Select((item, i) => ToFields(new Place(place.File, i + 1, "record"), item));
        }
        if (whole.Names.Any(binder.Knows))
            return [whole];
        var judgments = binder.Schema == Schema.Judgments;
        return root.EnumerateObject().SelectMany((entry, i) => (judgments, entry.Value.ValueKind) switch
        {
            (true, JsonValueKind.Object) => entry.Value.EnumerateObject().Select(judged =>
                new Fields(place, ["qid", "docid", "grade"], [whole.Names[i], Name(judged), Value(judged.Value)])),
            (true, _) => entry.Value.ValueKind == JsonValueKind.Array && whole.Values[i] is string[] relevant
                ? relevant.Select(id => new Fields(place, ["qid", "docid"], [whole.Names[i], id]))
                : [whole],
            (false, JsonValueKind.Object) => [Keyed(whole.Names[i], ToFields(place, entry.Value))],
            (false, _) => [new Fields(place, ["id", "text"], [whole.Names[i], whole.Values[i]])],
        });

        static bool IsListOfObjects(JsonElement value) => value.ValueKind == JsonValueKind.Array
            && value.GetArrayLength() > 0
            && value.EnumerateArray().All(item => item.ValueKind == JsonValueKind.Object);

        static Fields Keyed(string id, Fields rest) => rest.Names.Any(name => Schema.Key(name) == "id")
            ? rest
            : new Fields(rest.Place, ["id", .. rest.Names], [id, .. rest.Values]);
    }

    static Fields ToFields(Place place, JsonElement json)
    {
        var count = json.GetPropertyCount();
        var (names, values, i) = (new string[count], new object?[count], 0);
        foreach (var property in json.EnumerateObject())
            (names[i], values[i++]) = (Name(property), Value(property.Value));
        return new Fields(place, names, values);
    }

    static object? Value(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Null => null,
        JsonValueKind.Object => Fields.Nested,
        JsonValueKind.Array => json.EnumerateArray().Select(Value).ToList() is var items
            && items.TrueForAll(item => item is string or null) ? items.OfType<string>().ToArray() : Fields.Nested,
        JsonValueKind.String => Text(json),
        JsonValueKind.Number => Number(json.GetRawText()),
        _ => json.GetRawText(),
    };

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
