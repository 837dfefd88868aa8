namespace RankEvolve.Data.Formats;

/// <summary>Records that only hold others: a category's products, or a stored set of queries.</summary>
static class Groups
{
    /// <summary>The records inside a group, or else the record itself.</summary>
    public static IEnumerable<Node> Open(Node node, Schema schema)
    {
        if (Array.TrueForAll(node.Values, value => value is string or null))
            return [node];

        // The Search Relevance Workbench stores a set of queries as one document.
        if ((node["source"] as Node ?? node)["querysetqueries"] is { } set)
            return Node.In(set);
        if (node.Names.Select(Schema.Key).Any(key => key is "title" || schema["text"].Names.Contains(key)))
            return [node];

        // XML repeats an element whose name is in the singular.
        return node.Members.Where(one => schema.IsListName(one.Name) || schema.IsListName($"{one.Name}s"))
            .Select(one => Node.In(one.Value).ToList())
            .FirstOrDefault(items => items is [var first, ..] && schema.Fits(first.Names), [node]);
    }
}
