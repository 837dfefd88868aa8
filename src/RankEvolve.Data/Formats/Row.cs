using System.Globalization;

namespace RankEvolve.Data.Formats;

/// <summary>A flat record. A value is null, a string or a list of strings.</summary>
readonly record struct Row(Place Place, string[] Names, object?[] Values)
{
    /// <summary>Names for the columns of a file with no header.</summary>
    public static string[] Numbered(int count) => [.. Enumerable.Range(1, count).Select(number => $"{number}")];

    /// <summary>NaN for what is no number.</summary>
    public static double Number(string? cell) =>
        double.TryParse(cell?.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : double.NaN;

    public static bool IsNumber(string? cell) => double.IsFinite(Number(cell));

    public static string Text(object? value) =>
        value is string[] list ? string.Join(' ', list) : ((string?)value)?.Trim() ?? "";

    public static string[] List(object? value) =>
        value as string[] ?? (Text(value) is { Length: > 0 } one ? [one] : []);

    public InputException Missing(string what) => Place.Error($"the {what} is missing. Fill it in, or delete the row.");

    /// <summary>The value of the first column whose name, without the path to it, has one of these keys.</summary>
    public object? Find(params ReadOnlySpan<string> keys)
    {
        foreach (var key in keys)
        {
            if (Array.FindIndex(Names, name => Schema.LeafKey(name) == key) is var at and >= 0)
                return Values[at];
        }
        return null;
    }
}
