namespace RankEvolve.Data.Formats;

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
                var document = action.Names[0] != "update" ? node
                    : node["docasupsert"] is "true" && node["doc"] is Node whole ? whole
                    : throw Partial(action);
                yield return id is null ? document : Node.Of(node.Place, document.Members.Prepend(("_id", id)));
                action = null;
            }
            else if (node is { Names: ["index" or "create" or "update"], Values: [Node] })
            {
                (action, account.Layout) = (node, "_bulk");
            }
            else
            {
                yield return node is { Names: ["delete"], Values: [Node] } ? throw Partial(node) : node;
            }
        }
        if (action is not null)
            throw action.Place.Error("no document follows this action. The file may have been cut short.");
    }

    static InputException Partial(Node action) => action.Place.Error(
        $"\"{action.Names[0]}\" changes a document, and only whole ones are read. Export the index again.");
}
