namespace RankEvolve.Data.Formats;

/// <summary>
/// A nested record, from JSON, XML or Parquet. A value is null, a string, a list of values or another node.
/// </summary>
sealed record Node(Place Place, string[] Names, object?[] Values)
{
    public IEnumerable<(string Name, object? Value)> Members => Names.Zip(Values);

    /// <summary>The member whose name has this key.</summary>
    public object? this[string key] =>
        Array.FindIndex(Names, name => Schema.Key(name) == key) is var at and >= 0 ? Values[at] : null;

    public static Node Of(Place place, params IEnumerable<(string Name, object? Value)> members)
    {
        var all = members.ToList();
        return new Node(place, [.. all.Select(one => one.Name)], [.. all.Select(one => one.Value)]);
    }

    /// <summary>The nodes of a list.</summary>
    public static IEnumerable<Node> In(object? value) => (value as List<object?> ?? []).OfType<Node>();

    /// <summary>One row, with dotted names. What a list of nodes has under each name becomes a list.</summary>
    public Row Flat()
    {
        if (Array.TrueForAll(Values, value => value is string or null))
            return new Row(Place, Names, Values);
        var columns = new OrderedDictionary<string, object?>();
        foreach (var (name, value) in Members)
            Add(columns, name, value, inList: false);
        return new Row(
            Place, [.. columns.Keys], [.. columns.Values.Select(one => one is List<string> all ? all.ToArray() : one)]);
    }

    static void Add(OrderedDictionary<string, object?> columns, string name, object? value, bool inList)
    {
        if (value is Node node)
        {
            foreach (var (inner, member) in node.Members)
                Add(columns, $"{name}.{inner}", member, inList);
        }
        else if (value is List<object?> items)
        {
            if (items.Count == 0)
                columns.TryAdd(name, new List<string>());
            items.ForEach(item => Add(columns, name, item, inList: true));
        }
        else if (!inList)
        {
            columns.TryAdd(name, value);
        }
        else if (value is string text)
        {
            columns.TryAdd(name, new List<string>());
            (columns[name] as List<string>)?.Add(text);
        }
    }
}
