namespace RankEvolve.Data.Formats;

/// <summary>
/// Gives each judgment in a nested record a row, with its parents' values. This covers Quepid's JSON exports, the
/// Search Relevance Workbench's, and RRE's ratings.
/// </summary>
static class NestedJudgments
{
    public static IEnumerable<Row> Rows(Node node, FileAccount account)
    {
        if (Array.TrueForAll(node.Values, value => value is string or null))
            return [node.Flat()];
        if (node.Names.Contains("_source"))
            node = Node.Of(node.Place, node.Members.Where(one => one.Name is not ("_score" or "_index" or "sort")));
        if (RankEvalRequest.Read(node) is { } request)
            (node, account.Layout) = (request, "_rank_eval request");

        var schema = account.Schema;
        var isJudgment = Has(node, "document", schema) && Has(node, "grade", schema);
        var (name, items) = node.Members.Where(_ => !isJudgment)
            .Select(one => (one.Name, Items: Items(one.Name, one.Value, node.Place, schema)))
            .Select(one => (List: one, Worth: one.Items is null ? 0 : Worth(one.Name, one.Items, schema)))
            .Where(one => one.Worth > 0)
            .OrderByDescending(one => one.Worth)
            .FirstOrDefault().List;
        if (items is null)
            return [node.Flat()];

        var parent = Node.Of(node.Place, node.Members.Where(one => one.Name != name)).Flat();
        return items.SelectMany(item => Rows(item, account)).Select(row => new Row(
            row.Place,
            [.. parent.Names, .. row.Names.Select(inner => $"{name}.{inner}")],
            [.. parent.Values, .. row.Values]));
    }

    /// <summary>The member as a list of records, or null if it is none.</summary>
    static List<Node>? Items(string name, object? value, Place place, Schema schema) => value switch
    {
        List<object?> list when list.TrueForAll(item => item is Node) => [.. Node.In(list)],
        List<object?> list when name == "judgments" => list.ConvertAll(item => Listed(item, place)),
        Node map when name == "judgments" || (schema.IsListName(name) && !map.Names.Any(schema.Knows)) =>
            [.. map.Members.SelectMany(entry => Entry(entry, place))],
        Node inner when inner.Values.Any(one => Node.In(one).Any()) => [inner],
        _ => null,
    };

    // "101", or ["101", 2].
    static Node Listed(object? item, Place place) => item is List<object?> and [var id, var grade]
        ? Node.Of(place, ("doc_id", id), ("grade", grade))
        : Node.Of(place, ("doc_id", item));

    // {"101": 2}, {"101": {"gain": 2}}, or RRE's {"2": ["101"]}.
    static IEnumerable<Node> Entry((string Key, object? Value) entry, Place place) => entry.Value switch
    {
        Node judged => [Node.Of(place, judged.Members.Prepend(("doc_id", entry.Key)))],
        List<object?> ids => ids.Select(id => Node.Of(place, ("doc_id", id), ("grade", entry.Key))),
        var grade => [Node.Of(place, ("doc_id", entry.Key), ("grade", grade))],
    };

    /// <summary>How much a list looks like the way to the judgments.</summary>
    static int Worth(string name, List<Node> items, Schema schema) => (schema.IsListName(name) ? 4 : 0)
        + (items.Take(20).Any(item => Holds(item, "grade", schema)) ? 2 : 0)
        + (items.Take(20).Any(item => Holds(item, "document", schema)) ? 1 : 0);

    static bool Has(Node node, string role, Schema schema) =>
        node.Members.Any(one => one.Value is string && Schema.Key(one.Name) != "id" && Is(one.Name, role, schema));

    static bool Holds(Node node, string role, Schema schema) => node.Members.Any(one => one.Value switch
    {
        string => Is(one.Name, role, schema),
        null => false,
        _ when schema.IsListName(one.Name) || Is(one.Name, role, schema) => true,
        Node inner => Holds(inner, role, schema),
        _ => Node.In(one.Value).Take(20).Any(item => Holds(item, role, schema)),
    });

    static bool Is(string name, string role, Schema schema) => schema.Named.TryGetValue(role, out var named)
        ? Schema.LeafKey(named) == Schema.Key(name)
        : schema[role].Names.Contains(Schema.Key(name));
}
