namespace RankEvolve.Data.Formats;

/// <summary>
/// One request of a <c>_rank_eval</c> body, whose words are inside a query or a template's parameters.
/// </summary>
static class RankEvalRequest
{
    static readonly string[] Matches = ["match", "match_phrase", "match_phrase_prefix", "match_bool_prefix"];

    /// <summary>Null for any other record.</summary>
    public static Node? Read(Node node)
    {
        if (node["ratings"] is not List<object?> ratings || (node["request"] ?? node["params"]) is not Node request)
            return null;
        var texts = (node["request"] is null ? Parameters(request) : Texts(request, "")).Distinct().ToList();
        return texts is [var text]
            ? Node.Of(node.Place, ("query_id", node["id"] ?? text), ("query", text), ("ratings", ratings))
            : throw node.Place.Error(
                $"this request searches for {string.Join(" and ", texts.Select(Place.Quote).DefaultIfEmpty("nothing"))}"
                + ", and one text is needed. Give it a single match query, or params with a \"query\".");
    }

    static IEnumerable<string> Parameters(Node parameters) =>
        Schema.Judgments["text"].Names.Select(name => parameters[name]).OfType<string>().Take(1).ToList() is [_] named
            ? named
            : parameters.Members.Where(one => !one.Name.Contains("field")).Select(one => one.Value).OfType<string>()
                .Where(value => !Row.IsNumber(value));

    static IEnumerable<string> Texts(Node node, string parent) => node.Members.SelectMany(one => one.Value switch
    {
        _ when one.Name is "filter" or "must_not" or "post_filter" => [],
        string text => one.Name == "query" || Matches.Contains(parent) ? [text] : [],
        Node inner => Texts(inner, one.Name),
        _ => Node.In(one.Value).SelectMany(item => Texts(item, one.Name)),
    });
}
