using System.Text.RegularExpressions;

namespace RankEvolve.Data.Formats;

/// <summary>Reads a list that was written into one cell.</summary>
static partial class CellList
{
    const int SampledCells = 1000;

    /// <summary>A list, one written as JSON, Python or NumPy print it, or else one value.</summary>
    public static string[] Of(object? value) =>
        value is not string[] && Row.Text(value) is ['[', .. var inner, ']'] ? Items(inner) : Row.List(value);

    /// <summary>
    /// The ids in each cell of a column. Cells that look like lists are split, unless documents have such ids.
    /// </summary>
    public static Func<object?, string[]> OfIds(
        InputTable table, InputColumn column, KnownIds? documents, bool isPlural)
    {
        // Under a name in the singular, a few commas are more likely part of the ids.
        var sample = column.Values.OfType<string>().Take(SampledCells).ToList();
        if (!isPlural && 3 * sample.Count(text => text.StartsWith('[') || Punctuation().IsMatch(text)) <= sample.Count)
            return Row.List;

        var listed = column.Values.OfType<string>().Select(text => text.Trim())
            .Where(text => text is ['[' or '{' or '(', ..] || Separator().IsMatch(text))
            .ToHashSet();
        if (isPlural && listed.All(text => text.StartsWith('[')))
            return Of;
        if (documents is null or { IsPartial: true } || documents.HasAny(listed))
            return isPlural ? Of : Row.List;
        var map = Array.FindIndex(column.Values, value => Row.Text(value) is ['{', ..] text && text.Contains(':'));
        if (map >= 0)
            throw table.Rows[map].Place.Error("a cell maps ids to grades. Give each a row, or save the table as JSON.");
        var separator = listed.Any(Punctuation().IsMatch) ? Punctuation() : Separator();
        return value => value as string[] ?? Row.Text(value) switch
        {
            ['[' or '{' or '(', .. var inner, ']' or '}' or ')'] => Items(inner),
            var text => [.. separator.Split(text).Where(id => id != "")],
        };
    }

    static string[] Items(string inner) =>
    [
        .. from item in Item().Matches(Wrapped().Replace(inner, "$1"))
           select Escape().Replace(item.Groups["item"].Value, Plain),
    ];

    static string Plain(Match escape) => escape.Value[1] switch
    {
        'n' or 'r' or 't' => " ",
        'u' or 'x' when escape.Length > 2 => $"{(char)Convert.ToInt32(escape.Value[2..], 16)}",
        var same => $"{same}",
    };

    [GeneratedRegex(
        """'(?<item>(\\.|[^'\\])*)'|"(?<item>(\\.|[^"\\])*)"|(?<item>[^\s,;'"]+)""", RegexOptions.NonBacktracking)]
    private static partial Regex Item();

    [GeneratedRegex(@"\\(u[0-9a-fA-F]{4}|x[0-9a-f]{2}|.)")]
    private static partial Regex Escape();

    [GeneratedRegex(@"np\.\w+\(([^()]*)\)", RegexOptions.NonBacktracking)]
    private static partial Regex Wrapped();

    [GeneratedRegex(@"[\s,;|]+")]
    private static partial Regex Separator();

    [GeneratedRegex(@"\s*[,;|\n]\s*", RegexOptions.NonBacktracking)]
    private static partial Regex Punctuation();
}
