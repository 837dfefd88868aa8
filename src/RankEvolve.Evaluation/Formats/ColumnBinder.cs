namespace RankEvolve.Evaluation.Formats;

/// <summary>Finds the column for each role: the one that the user named, or else one with a usual name.</summary>
sealed class ColumnBinder
{
    readonly IReadOnlyDictionary<string, string> mapping;
    readonly Action<string> warn;
    string[]? names;
    int[][] columns = [];

    public ColumnBinder(Schema schema, IReadOnlyDictionary<string, string> mapping, Action<string> warn)
    {
        (Schema, this.mapping, this.warn) = (schema, mapping, warn);
        if (mapping.Keys.FirstOrDefault(role => schema.IndexOf(role) < 0) is { } unknown)
        {
            throw new InputException(
                $"\"{unknown}\" is not a column of {schema.Kind}. "
                + $"Use {string.Join(", ", schema.Roles.Select(role => role.Name))}.");
        }
    }

    public Schema Schema { get; }

    /// <summary>Whether the user named columns by position, as for a file with no header.</summary>
    public bool IsByNumber => mapping.Count > 0 && mapping.Values.All(name => !name.Any(char.IsLetter));

    public bool Accepts(string[] header) => Missing(Match(header)) is null;

    public bool Knows(string name) => Schema.Roles.Any(role => role.Names.Contains(Schema.Key(name)));

    /// <summary>Names for the columns of a file with no header, or null if their number does not tell.</summary>
    public string[]? Positional(int count) => IsByNumber
        ? [.. Enumerable.Range(1, count).Select(number => $"{number}")]
        : Schema.Headerless
            .Select(order => order.Split(' '))
            .FirstOrDefault(order => order.Length == count && mapping.Count == 0)
            ?.Select(role => role == "-" ? role : Schema.Roles[Schema.IndexOf(role)].Names[0])
            .ToArray();

    public InputException Refusal(Place place, string[] header)
    {
        var role = Missing(Match(header)) ?? Schema.Roles[0].Name;
        var found = string.Join(", ", header.Take(12).Select(Place.Quote));
        return place.Error(mapping.TryGetValue(role, out var named)
            ? $"there is no column \"{named}\" among {found}.{Spelling.Suggest(named, header)}"
            : $"none of {found} is a usual name for the {role} column. Rename one to "
                + $"\"{Schema.Roles[Schema.IndexOf(role)].Names[0]}\", or name it in a configuration, "
                + $"under {Schema.Kind}: columns: {role}.");
    }

    public Row Bind(Fields record)
    {
        if (names is null)
            CheckFirst(record);
        if (names != record.Names && !record.Names.AsSpan().SequenceEqual(names))
            columns = Match(record.Names);
        names = record.Names;

        var cells = new object?[columns.Length];
        for (var role = 0; role < cells.Length; role++)
        {
            cells[role] = columns[role] switch
            {
                [] => null,
                [var one] => Value(record, one),
                var many => many.SelectMany(column => new Row(record.Place, [Value(record, column)]).List(0)).ToArray(),
            };
        }
        return new Row(record.Place, cells);
    }

    static object Value(Fields record, int column) => record.Values[column] switch
    {
        null => "",
        string text => text.Trim(),
        string[] list => list,
        _ => throw record.Place.Error(
            $"{Place.Quote(record.Names[column])} holds a nested value, not text. Flatten it or name another column."),
    };

    void CheckFirst(Fields record)
    {
        var found = Match(record.Names);
        if (Missing(found) is not null)
            throw Refusal(record.Place, record.Names);

        var used = found.SelectMany(match => match).Select(column => record.Names[column]).ToList();
        var keys = record.Names.Select(Schema.Key).ToList();
        if (used.Find(name => keys.Count(key => key == Schema.Key(name)) > 1) is { } twice)
            throw record.Place.Error($"two columns are called {Place.Quote(twice)}. Rename one of them.");

        // Only where leaving a column out could change the figures unnoticed.
        var unused = record.Names.Except(used).Where(name => Schema.Key(name).Length > 0);
        if (Schema == Schema.Documents && !mapping.ContainsKey("text"))
            unused = unused.Where(name => Schema.Roles[Schema.IndexOf("text")].Names.Contains(Schema.Key(name)));
        else if (Schema != Schema.Judgments || found[Schema.IndexOf("grade")].Length > 0)
            return;
        if (unused.FirstOrDefault() is { } ignored)
        {
            warn($"{record.Place.File}: column {Place.Quote(ignored)} is not used; only {string.Join(", ", used)} are. "
                + $"To use it, name it in a configuration, under {Schema.Kind}: columns.");
        }
    }

    string? Missing(int[][] found) => mapping.Keys.Concat(Schema.Required)
        .Select(group => group.Split('|'))
        .FirstOrDefault(group => group.All(role => found[Schema.IndexOf(role)].Length == 0))?[0];

    int[][] Match(string[] header)
    {
        var keys = header.Select(Schema.Key).ToArray();
        var named = Schema.Roles
            .Select(role => mapping.TryGetValue(role.Name, out var name) ? Find(name) : null)
            .ToList();
        var taken = named.SelectMany(match => match ?? []).ToHashSet();
        return [.. Schema.Roles.Select((role, i) => named[i] ?? Usual(role))];

        int[] Usual(Role role) =>
            [.. role.Names.Select(name => Array.IndexOf(keys, name)).Where(at => at >= 0 && taken.Add(at)).Take(1)];

        // "abstract+body" joins two columns.
        int[] Find(string name) => Position(name) is var whole and >= 0
            ? [whole]
            : name.Split('+').Select(Position).ToArray() is var parts && !parts.Contains(-1) ? parts : [];

        int Position(string name) => Array.IndexOf(keys, Schema.Key(name));
    }
}
