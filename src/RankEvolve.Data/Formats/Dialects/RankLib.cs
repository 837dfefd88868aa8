using System.Text.RegularExpressions;

namespace RankEvolve.Data.Formats;

/// <summary>
/// Learning-to-rank lists: <c>grade qid:1 features # document</c>. A query's words are in a comment above, as
/// <c># qid:1: words</c>, or follow the document, as Quepid writes them.
/// </summary>
static partial class RankLib
{
    static readonly string[] Names = ["query_id", "query", "doc_id", "grade"];

    public static bool Starts(string text) => text.Split('\n')
        .Select(line => line.Trim()).FirstOrDefault(line => line is not ("" or ['#', ..])) is { } first
        ? Judgment().IsMatch(first)
        : Query().IsMatch(text);

    public static IEnumerable<Row> Read(TextInput input)
    {
        var queries = new Dictionary<string, string>();
        for (var place = input.Place; input.ReadLine()?.Trim() is { } line; place = input.Place)
        {
            if (Query().Match(line) is { Success: true } query)
                queries[query.Groups[1].Value] = query.Groups[2].Value.Trim();
            if (line is "" or ['#', ..])
                continue;
            if (Judgment().Match(line).Groups is not [_, var grade, var id, { Success: true } document, var rest])
                throw place.Error("this is not a judgment with its document. Write: grade qid:1 # document.");

            // Where queries have comments, what follows the document is its title.
            var words = queries.Count > 0 ? queries.GetValueOrDefault(id.Value) : rest.Value.Trim().Trim('"');
            var isLetor = words?.StartsWith("inc = ", StringComparison.Ordinal) == true;
            yield return new Row(place, Names, [id.Value, isLetor ? null : words, document.Value, grade.Value]);
        }
    }

    // The header may end in a weight, as in "rambo*1".
    [GeneratedRegex(@"^#\s*qid:([^\s:]+):\s*(.*?)(?:\*\d+)?$", RegexOptions.Multiline | RegexOptions.NonBacktracking)]
    private static partial Regex Query();

    [GeneratedRegex(
        @"^(\S+)\s+qid:([^\s#]+)[^#]*(?:#\s*(?:docid\s*=\s*)?([^\s;]+);?(.*))?$", RegexOptions.NonBacktracking)]
    private static partial Regex Judgment();
}
