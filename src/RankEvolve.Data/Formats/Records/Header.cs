namespace RankEvolve.Data.Formats;

/// <summary>Tells the row that names a table's columns from titles above it, and from data.</summary>
static class Header
{
    public const int MostTitleRows = 10;

    const int LongestName = 40;

    /// <summary>Its position among the first rows, or -1.</summary>
    public static int Find(List<string[]> rows, Schema schema) =>
        ByNames(rows, schema) is var at and >= 0 ? at : ByContrast(rows, schema);

    /// <summary>The row that has a known name for every role that is needed.</summary>
    public static int ByNames(List<string[]> rows, Schema schema) => schema.IsByNumber
        ? -1

        // The text of a TSV row may well hold ", id, name,".
        : rows[..Math.Min(rows.Count, MostTitleRows + 1)]
            .FindIndex(
                row => !row.Any(cell => cell.Trim().Contains('\t')) && NamesRoles([.. row.Select(AsName)], schema));

    /// <summary>The first full row, if it is short words with a known one among them, or words over numbers.</summary>
    public static int ByContrast(List<string[]> rows, Schema schema)
    {
        if (rows.Count == 0 || schema.IsByNumber)
            return -1;
        var width = CommonWidth(rows);
        var at = rows.FindIndex(row => Width(row) >= Math.Min(width, 2));
        var (first, below) = (rows[at], rows[(at + 1)..]);
        if (at > MostTitleRows || first.Any(cell => cell.Length > LongestName || Row.IsNumber(cell)))
            return -1;
        var hasDigit = first.Any(HasDigit);
        return (first.Any(schema.Knows) && !hasDigit) || first.Index().Any(cell => StandsOut(cell.Index)) ? at : -1;

        bool StandsOut(int column) =>
            below.Select(row => row.ElementAtOrDefault(column)).Where(cell => !string.IsNullOrWhiteSpace(cell)).ToList()
                is [_, ..] cells
            && (cells.TrueForAll(Row.IsNumber) || (!hasDigit && cells.Count > 2 && cells.TrueForAll(IsCode)));
    }

    /// <summary>Whether the first row is the 0, 1, 2 that pandas writes over columns that have no names.</summary>
    public static bool IsNumbered(List<string[]> rows) => rows is [[_, _, ..] first, _, ..]
        && first.SkipWhile(cell => cell == "").Index().All(cell => cell.Item == $"{cell.Index}")
        && (first[0] == "" || rows.Skip(1).All(row => !row.All(Row.IsNumber)));

    /// <summary>The number of cells up to the last that is filled.</summary>
    public static int Width(string[] cells) => Array.FindLastIndex(cells, cell => !string.IsNullOrWhiteSpace(cell)) + 1;

    public static int CommonWidth(List<string[]> rows) => rows.CountBy(Width).MaxBy(same => (same.Value, same.Key)).Key;

    public static bool HasDigit(string? cell) => cell is not null && cell.Any(char.IsDigit);

    static bool NamesRoles(string[] names, Schema schema) =>
        schema.Fits(names) || (schema is { Kind: FileKind.Documents, Named.Count: 0 } && Pairs.Of(names) is not null);

    public static bool IsCode(string? cell) => HasDigit(cell) && !cell!.Trim().Contains(' ');

    // A sentence or an address may end in what looks like the last part of a dotted name.
    static string AsName(string cell) => cell.Contains(". ") || cell.Contains('/') ? cell.Replace('.', ' ') : cell;
}
