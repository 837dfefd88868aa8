namespace RankEvolve.Data.Formats;

/// <summary>Finds the records inside a JSON object: a search response, an export, or a map keyed by id.</summary>
static class Wrappers
{
    static readonly string[] AnyList = ["hits", "data", "items", "results", "records", "rows", "value", "entries"];

    /// <param name="node">An object at the top of a file.</param>
    /// <param name="isWhole">Whether it is the only one.</param>
    /// <param name="account">Told what is passed over.</param>
    public static IEnumerable<Node> Open(Node node, bool isWhole, FileAccount account)
    {
        // A dump may have one response for each page of a scroll.
        if (!isWhole)
            return Array.Exists(node.Values, value => value is Node) && Hits(node) is { } hits ? Node.In(hits) : [node];

        var schema = account.Schema;
        if (DataFrames.Rows(node, schema) is { } rows)
        {
            account.Layout = "JSON by column";
            return rows;
        }
        if (Hits(node) is { } found)
        {
            return Response(node, found, account);
        }
        var commands = node.Members.Where(one => one.Name == "add").Select(one => one.Value).OfType<Node>();
        if (commands.Select(add => add["doc"]).OfType<Node>().ToList() is [_, ..] added)
        {
            account.Layout = "Solr's update commands";
            return added;
        }
        var fits = schema.Fits(node.Names);
        var named =
            node.Members.FirstOrDefault(one => schema.IsListName(one.Name) && one.Value is not (string or null));
        if (schema.Kind == FileKind.Judgments)
            return KeyedJudgments.Open(node, named.Value, account);

        // Where judgments spell out their queries, the list of documents must not be taken for them.
        if (schema.Kind == FileKind.Queries && named.Value is null && node.Names.Any(Schema.Judgments.IsListName)
            && account.IsWholeDataset)
        {
            return [];
        }
        if (!fits && named.Value is Node inner)
            return Open(inner, isWhole: true, account);
        if (schema.Kind == FileKind.Queries && !fits && named.Value is List<object?> and [string, ..] texts)
            return texts.Select(text => Node.Of(node.Place, ("text", text)));
        if (!fits && IsKeyed(node, schema))
            return Keyed(node, account);
        return List(node, fits, account) ?? [node];
    }

    static IEnumerable<Node> Response(Node root, List<object?> hits, FileAccount account)
    {
        account.Layout = "search response";
        var total = (root["hits"] as Node)?["total"] ?? (root["response"] as Node)?["numfound"];
        if (Row.Number(((total as Node)?["value"] ?? total) as string) is var count && count > hits.Count)
            account.Warn($"{account.File}: a response has {hits.Count:N0} of {count:N0} hits. Export every page.");

        return Node.In(hits);
    }

    static List<object?>? Hits(Node node) =>
        (node["hits"] as Node)?["hits"] as List<object?> ?? (node["response"] as Node)?["docs"] as List<object?>;

    /// <summary>The list of records. An object that is a record itself has one only if its name says so.</summary>
    static List<Node>? List(Node root, bool fits, FileAccount account)
    {
        var schema = account.Schema;
        var lists = Lists(root, "")
            .Select(list => (
                list.Path,
                list.Items,
                Fits: schema.Fits(list.Items[0].Flat().Names),
                IsNamed: schema.IsListName(Schema.LeafKey(list.Path)),
                IsUsual: AnyList.Contains(Schema.LeafKey(list.Path))))
            .Where(list => !fits || (list.Fits && (list.IsNamed || (list.IsUsual && list.Items.Count > 1))))
            .OrderByDescending(list => (list.IsNamed, list.Fits, list.IsUsual, list.Items.Count))
            .ToList();
        if (lists is not [var chosen, .. var others])
            return null;
        account.Layout = $"JSON, the list {Place.Quote(chosen.Path)}";
        foreach (var other in others.Where(_ => !account.IsWholeDataset))
            account.Skip($"the list {Place.Quote(other.Path)}", warn: other.Fits);
        return chosen.Items;
    }

    static IEnumerable<(string Path, List<Node> Items)> Lists(Node node, string path) => node.Members.SelectMany(one =>
        one.Value is Node inner ? Lists(inner, $"{path}{one.Name}.")
        : Node.In(one.Value).ToList() is [_, ..] items ? [(path + one.Name, items)]
        : []);

    // A few of many ids may happen to be the names of columns.
    static bool IsKeyed(Node node, Schema schema) => 3 * node.Names.Count(schema.Knows) < node.Names.Length
        && !(node.Values is [Node only] && Lists(only, "").Any(list => list.Items.Count > 1))
        && (node.Values.All(value => value is string or null || (value is List<object?> && !Node.In(value).Any()))
            || node.Values.All(value => value is Node record && !Lists(record, "").Any(list =>
                schema.IsListName(list.Path) || (AnyList.Contains(list.Path) && !record.Names.Any(schema.Knows)))));

    static IEnumerable<Node> Keyed(Node root, FileAccount account)
    {
        account.Layout = "JSON keyed by id";
        return root.Members.Select((one, i) => Node.Of(
            root.Place with { Item = i + 1 },
            one.Value is not Node record ? [("id", one.Name), ("text", one.Value)]
            : record.Names.Any(name => Schema.Key(name) == "id") ? record.Members.Append(("key", one.Name))
            : record.Members.Prepend(("id", one.Name))));
    }
}
