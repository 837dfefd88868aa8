using System.Globalization;

namespace RankEvolve.Evaluation.Formats;

/// <summary>
/// A record as its file has it. A value is null, a string, a list of strings, or <see cref="Nested"/>.
/// </summary>
readonly record struct Fields(Place Place, string[] Names, object?[] Values)
{
    /// <summary>Stands for a value with a structure of its own.</summary>
    public static object Nested { get; } = new();
}

/// <summary>A record with one cell for each role of its <see cref="Schema"/>.</summary>
readonly record struct Row(Place Place, object?[] Cells)
{
    /// <summary>NaN for what is no number.</summary>
    public static double Number(string? cell) =>
        double.TryParse(cell?.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : double.NaN;

    /// <summary>Null where the file has no such column.</summary>
    public string? Text(int role) => Cells[role] is string[] list ? string.Join(' ', list) : (string?)Cells[role];

    public string[] List(int role) => Cells[role] switch
    {
        string[] list => list,
        string { Length: > 0 } one => [one],
        _ => [],
    };

    public string Id(int role, string what) => Text(role) is { Length: > 0 } id
        ? id
        : throw Place.Error($"the {what} is missing. Fill it in, or delete the row.");
}
