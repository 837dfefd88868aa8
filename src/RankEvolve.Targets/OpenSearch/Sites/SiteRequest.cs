using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>The search that a user's application sends, checked to be one whose hits we can reorder.</summary>
sealed partial record SiteRequest(RequestBody Request)
{
    const int UsualPage = 10;

    static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        CommentHandling = JsonCommentHandling.Skip,
    };

    // What a request may not have, by its path in the body.
    static readonly Dictionary<string, string> Obstacles = new()
    {
        ["min_score"] = "A new score would change what it lets through, and so the totals.",
        ["rescore"] = "It would reorder the best hits again, after the new ranking.",
        ["collapse"] = "Which hit stands for a group would change, and only that one's score can be recorded.",
        ["terminate_after"] = "It cuts the search short, so its hits are not the same from one call to the next.",
        ["search_after"] = "It belongs to a later page. Give the request for the first.",
        ["pit"] = "It belongs to one earlier search.",
        ["query.hybrid"] = "The server allows it only as the whole query, so nothing can be added. Use a bool query.",
    };

    public JsonNode Query => Request.Body["query"]!;

    public int PageSize => int.TryParse($"{Request.Body["size"]}", out var size) && size > 0 ? size : UsualPage;

    /// <exception cref="InputException">It is not JSON, or its hits cannot be reordered.</exception>
    public static SiteRequest Read(string path, Action<string> warn)
    {
        var text = Blank().Replace(Text(path, warn), blank => blank.Groups[1].Value == "query"
            ? RequestBody.Placeholder
            : throw new InputException(
                $"{path} has {blank.Value}, and only {RequestBody.Placeholder} is filled in. Write a usual value."));
        var body = Parse(path, text);
        if (!HasWords(body["query"]) || body["query"] is not JsonObject)
        {
            throw new InputException(
                $"{path} must be the body of a search, whose \"query\" has {RequestBody.Placeholder} where a user's "
                + "words go.");
        }
        foreach (var (key, reason) in Obstacles)
        {
            if (body.At(key.Split('.')) is not null)
                throw new InputException($"{path} has \"{key}\", so its ranking cannot be improved. {reason}");
        }
        if (body["sort"].Items() is [var first, ..] && !IsBestFirst(first))
        {
            throw new InputException(
                $"{path} sorts by {Json.Line(first)}, so no score can change its order. Give the request that sorts "
                + "by relevance.");
        }
        return new(new RequestBody(body));
    }

    public static bool HasWords(JsonNode? query) =>
        query is not null && Json.Line(query).Contains(RequestBody.Placeholder, StringComparison.Ordinal);

    /// <summary>The fields or patterns in which it looks for a user's words, the most boosted first.</summary>
    public IEnumerable<string> SearchedFields() =>
        FieldsIn(Query).OrderByDescending(field => field.Boost).Select(field => field.Name).Distinct();

    static IEnumerable<(string Name, double Boost)> FieldsIn(JsonNode? query) =>
        from clause in query.Items()
        from member in clause.Members()
        where HasWords(member.Value)
        from field in member.Key switch
        {
            "multi_match" or "query_string" or "simple_query_string" or "combined_fields" =>
                (member.Value.At("fields") ?? member.Value.At("default_field") ?? "*").Items().Select(Boosted),
            "match" or "match_phrase" or "match_phrase_prefix" or "match_bool_prefix" =>
                member.Value.Members().Select(field => (field.Key, Number($"{field.Value.At("boost")}"))),
            _ => FieldsIn(member.Value),
        }
        select field;

    static (string Name, double Boost) Boosted(JsonNode field) =>
        $"{field}".Split('^') is [var name, var boost] ? (name, Number(boost)) : ($"{field}", 1);

    static double Number(string boost) => double.TryParse(boost, CultureInfo.InvariantCulture, out var by) ? by : 1;

    static bool IsBestFirst(JsonNode order) => order is JsonValue
        ? $"{order}" == "_score"
        : order.Members().FirstOrDefault() is ("_score", var how) && $"{how.At("order") ?? how}" != "asc";

    static string Text(string path, Action<string> warn)
    {
        using var input = new TextInput(InputFile.OnDisk(path), warn);
        List<string> lines = [];
        while (input.ReadLine() is { } line)
        {
            var isCommand = ConsoleLine().IsMatch(line);
            if (isCommand && line.Replace("?pretty", "").Contains('?'))
            {
                throw new InputException(
                    $"{path}, line {lines.Count + 1}: only the body is sent, and parameters in the address can change "
                    + "the ranking. Move them into the body, or take them out to import without them.");
            }
            lines.Add(isCommand ? "" : line);
        }
        return ConsoleString().Replace(string.Join('\n', lines), text => Json.Line(text.Groups[1].Value));
    }

    static JsonObject Parse(string path, string text)
    {
        try
        {
            return JsonNode.Parse(text, documentOptions: Lenient) as JsonObject ?? [];
        }
        catch (JsonException error)
        {
            var cause = error.Message.Split(" LineNumber:")[0];
            throw new InputException($"{path}, line {(error.LineNumber ?? 0) + 1}: this is not JSON. {cause}", error);
        }
    }

    [GeneratedRegex(@"\{\{\s*([#^/]?[\w.]+)\s*\}\}")]
    private static partial Regex Blank();

    // A request that was copied from the Dev Tools console begins with its method and path.
    [GeneratedRegex(@"^\s*(GET|POST) ")]
    private static partial Regex ConsoleLine();

    // There a script may stand between triple quotes.
    [GeneratedRegex("\"\"\"(.*?)\"\"\"", RegexOptions.Singleline)]
    private static partial Regex ConsoleString();
}
