using System.Globalization;
using System.Text.RegularExpressions;

namespace RankEvolve.Data.Formats;

/// <summary>Reads a cell as the number that a ranker sees.</summary>
static partial class AttributeValue
{
    /// <summary>
    /// A number; 1 or 0 for a boolean; days since 1970 for a date; NaN for a missing value. Null for anything else.
    /// </summary>
    public static double? Parse(string? cell)
    {
        if (Row.Number(cell) is var number && Math.Abs(number) <= float.MaxValue)
            return number;
        return cell?.Trim().ToLowerInvariant() switch
        {
            null or "" or "nan" or "nat" or "na" or "n/a" or "#n/a" or "null" or "none" or "\\n" or "-" => double.NaN,
            "true" or "yes" => 1,
            "false" or "no" => 0,
            var text when DecimalComma().IsMatch(text) => Row.Number(text.Replace(',', '.')),
            _ => Days(cell.Trim()),
        };
    }

    // Only the year-first order is certain: 01/02/2024 is two dates.
    static double? Days(string text) => YearFirst().IsMatch(text)
        && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
            ? (date - DateTimeOffset.UnixEpoch).TotalDays
            : null;

    // "1,000" could be either.
    [GeneratedRegex(@"^-?[0-9]+,([0-9]{1,2}|[0-9]{4,9})$")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"^[0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}")]
    private static partial Regex YearFirst();
}
