namespace RankEvolve.Data.Formats;

/// <summary>Reads JSON objects that follow one another, as in JSON Lines, or that stand in an array.</summary>
static class JsonRecords
{
    // An object with more members than this is keyed by id, and is passed on in parts.
    const int MembersAtOnce = 1000;

    /// <summary>Each object, and whether it is the file's only one, which may wrap the records.</summary>
    public static IEnumerable<(Node Node, bool IsWhole)> Read(TextInput input, Schema schema)
    {
        bool inArray = false, first = true;
        for (int next; (next = input.SkipSpace()) >= 0;)
        {
            if (next == ',' || next == (inArray ? ']' : '['))
            {
                inArray ^= next != ',';
                input.Advance(1);
                continue;
            }
            if (input.Window.StartsWith("\uFEFF"u8))
            {
                input.Advance(3);
                continue;
            }
            var place = input.Place;
            if (next != '{' && !(inArray && (next == '[' || (next == '"' && schema.Kind == FileKind.Queries))))
                throw NoRecord(place);
            if (JsonValues.TryRead(input, out var value))
            {
                var node = value switch
                {
                    Node record => record,
                    List<object?> cells when cells.TrueForAll(cell => cell is string or null) =>
                        new Node(place, Row.Numbered(cells.Count), [.. cells]),
                    string text => Node.Of(place, ("text", text)),
                    _ => throw NoRecord(place),
                };
                yield return (node, first && !inArray && input.SkipSpace() < 0);
            }
            else
            {
                foreach (var part in first && !inArray ? Large(input, schema, 0) : throw TextInput.TooLong(place))
                    yield return part;
            }
            first = false;
        }
        if (inArray)
            throw input.Place.Error("the array is never closed. The file may have been cut short.");
    }

    static InputException NoRecord(Place place) =>
        place.Error("this is not a JSON object. Write each record as {\"id\": ..., \"text\": ...}.");

    /// <summary>Streams an object that is too long to hold: it wraps a long list, or is keyed by id.</summary>
    static IEnumerable<(Node, bool)> Large(TextInput input, Schema schema, int depth, bool mayBeKeyed = true)
    {
        var (place, members, streamed) = (input.Place, new List<(string, object?)>(), false);
        foreach (var _ in Items(input, '}'))
        {
            if (!JsonValues.TryRead(input, out var key) || key is not string name || input.SkipSpace() != ':')
                throw input.Place.Error("this is not valid JSON. A name and a colon were expected.");
            input.Advance(1);
            var opening = input.SkipSpace();
            if (JsonValues.TryRead(input, out var value))
            {
                members.Add((name, value));
                if (members.Count < 2 * MembersAtOnce)
                    continue;
                yield return (mayBeKeyed ? Node.Of(place, members[..MembersAtOnce]) : throw TooLong(), true);
                members.RemoveRange(0, MembersAtOnce);
                continue;
            }
            if (streamed || depth == InputLimits.JsonDepth || opening is not ('[' or '{'))
                throw TooLong();
            var isCorpus = Schema.Documents.IsListName(name);
            streamed = !isCorpus || schema.Kind == FileKind.Documents;
            var parts = opening == '[' ? List(input) : Large(input, schema, depth + 1, isCorpus);
            foreach (var part in parts.Where(_ => streamed))
                yield return part;
        }
        if (!streamed)
            yield return (Node.Of(place, members), true);

        InputException TooLong() => TextInput.TooLong(place);
    }

    static IEnumerable<(Node, bool)> List(TextInput input) => Items(input, ']').Select(place =>
        JsonValues.TryRead(input, out var value) && value is Node node
            ? (node, false)
            : throw TextInput.TooLong(place));

    /// <summary>Stops before each item of the object or array that starts here, for the caller to consume.</summary>
    static IEnumerable<Place> Items(TextInput input, char closing)
    {
        input.Advance(1);
        for (int next; (next = input.SkipSpace()) != closing;)
        {
            if (next < 0)
                throw input.Place.Error("the JSON is never closed. The file may have been cut short.");
            if (next == ',')
                input.Advance(1);
            else
                yield return input.Place;
        }
        input.Advance(1);
    }
}
