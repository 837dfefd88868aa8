namespace RankEvolve.Data.Formats;

/// <summary>Judgments keyed by query, as pytrec_eval, ranx and LlamaIndex write them.</summary>
static class KeyedJudgments
{
    /// <summary>The column that the number under each document's id becomes.</summary>
    public const string ValueColumn = "judgments.grade";

    /// <summary>A node for each query, or else the root as it is.</summary>
    /// <param name="root">The file's one object.</param>
    /// <param name="named">Its member with a name such as "qrels", if it has one.</param>
    /// <param name="account">Told the layout.</param>
    public static IEnumerable<Node> Open(Node root, object? named, FileAccount account)
    {
        var schema = account.Schema;
        if (account.IsWholeDataset)
            root = Node.Of(root.Place, root.Members.Where(one => !Schema.Documents.IsListName(one.Name)));
        if (root.Values is [_, ..]
            && root.Values.All(value => value is Node row && schema.Fits(row.Names) && IsOneQuery(row)))
        {
            return root.Values.Cast<Node>();
        }

        var isOneQuery = IsOneQuery(root);
        Node?[] maps = [named as Node, account.IsWholeDataset ? null : root];
        var map = Array.Find(maps, one => one?.Values is [_, ..] all && all.All(IsJudged));
        if (isOneQuery || map is null)
            return !isOneQuery && Node.In(named).Any() ? Node.In(named) : [root];
        account.Layout = "JSON keyed by query";
        return map.Members.Select((one, i) =>
            Node.Of(root.Place with { Item = i + 1 }, ("qid", one.Name), ("judgments", one.Value)));

        bool IsOneQuery(Node node) => node.Members.Any(one => one.Value is string && NamesQuery(one.Name));

        // Documents and their grades, and not records that name their own queries.
        bool IsJudged(object? value) => value switch
        {
            Node grades => grades.Values.All(grade => grade is not List<object?>),
            List<object?> => Node.In(value).FirstOrDefault() is not { } first
                || (first.Values.All(one => one is string or null) && !first.Names.Any(NamesQuery)),
            _ => false,
        };

        bool NamesQuery(string name) => Schema.Key(name) is var key
            && (schema["query"].Names.Contains(key) || schema["text"].Names.Contains(key)
                || schema.Named.Any(named => named.Key is "query" or "text" && Schema.LeafKey(named.Value) == key));
    }
}
