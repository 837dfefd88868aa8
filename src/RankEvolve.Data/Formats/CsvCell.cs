namespace RankEvolve.Data.Formats;

/// <summary>
/// Text in a CSV file that we write. A spreadsheet runs a cell that starts like a formula, quoted or not, so such a
/// cell is guarded with an apostrophe.
/// </summary>
static class CsvCell
{
    public static string Of(string text)
    {
        var cell = StartsLikeFormula(text) ? $"'{text}" : text;
        return cell.Any(",;\"\r\n\t".Contains) ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
    }

    /// <summary>The text that a cell was made from.</summary>
    public static string Unguarded(string cell) => cell is ['\'', .. var text] && StartsLikeFormula(text) ? text : cell;

    static bool StartsLikeFormula(string text) => text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..];
}
