using System.Text.RegularExpressions;

namespace RankEvolve.Evaluation.Formats;

/// <summary>Reads the ids in one cell.</summary>
static partial class IdList
{
    /// <summary>A list, one written as JSON, Python or NumPy print it, or else one id.</summary>
    public static string[] Of(object? value) =>
        value is not string[] && Row.Text(value) is ['[', .. var inner, ']']
            ? [.. Item().Matches(Wrapped().Replace(inner, "$1")).Select(item => item.Groups["id"].Value)]
            : Row.List(value);

    /// <summary>
    /// Each cell of a column of lists. Bare ids with a separator between them are split, unless documents have such
    /// ids.
    /// </summary>
    public static string[][] Of(InputColumn column, KnownIds? documents)
    {
        var lists = Array.ConvertAll(column.Values, Of);
        var joined = column.Values.OfType<string>().Select(text => text.Trim())
            .Where(text => !text.StartsWith('[') && Separator().IsMatch(text))
            .ToHashSet();
        if (joined.Count == 0 || documents?.Locate(joined)[0].Count is null or > 0)
            return lists;
        var separator = joined.Any(text => text.IndexOfAny([',', ';', '|', '\n']) >= 0) ? Punctuation() : Separator();
        return Array.ConvertAll(
            lists, ids =>
                ids is [var one] && joined.Contains(one) ? [.. separator.Split(one).Where(id => id != "")] : ids);
    }

    [GeneratedRegex("""'(?<id>[^']*)'|"(?<id>[^"]*)"|(?<id>[^\s,;'"]+)""")]
    private static partial Regex Item();

    [GeneratedRegex(@"np\.\w+\(([^()]*)\)", RegexOptions.NonBacktracking)]
    private static partial Regex Wrapped();

    [GeneratedRegex(@"[\s,;|]+")]
    private static partial Regex Separator();

    [GeneratedRegex(@"\s*[,;|\n]\s*", RegexOptions.NonBacktracking)]
    private static partial Regex Punctuation();
}
