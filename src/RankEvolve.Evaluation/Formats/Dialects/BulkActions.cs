namespace RankEvolve.Evaluation.Formats;

/// <summary>The body of Elasticsearch's and OpenSearch's <c>_bulk</c>: an action, and then its document.</summary>
static class BulkActions
{
    public static IEnumerable<Node> Read(IEnumerable<Node> nodes, FileAccount account)
    {
        Node? action = null;
        foreach (var node in nodes)
        {
            if (action is not null)
            {
                var id = ((Node)action.Values[0]!)["id"];
                yield return id is null ? node : Node.Of(node.Place, node.Members.Prepend(("_id", id)));
                action = null;
            }
            else if (node is { Names: ["index" or "create"], Values: [Node] })
            {
                (action, account.Layout) = (node, "_bulk");
            }
            else
            {
                yield return node is { Names: ["update" or "delete"], Values: [Node] }
                    ? throw node.Place.Error(
                        $"\"{node.Names[0]}\" changes a document, and only whole ones are read. "
                        + "Export the index again.")
                    : node;
            }
        }
        if (action is not null)
            throw action.Place.Error("no document follows this action. The file may have been cut short.");
    }
}
