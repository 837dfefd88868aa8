namespace RankEvolve.Evaluation.Formats;

/// <summary>Reads CSV, TSV and TREC's space-separated qrels, finding the delimiter and the header by itself.</summary>
static class DelimitedRecords
{
    const int PreviewRows = 20;
    const int MostTitleRows = 10;

    /// <param name="Delimiter">What separates cells.</param>
    /// <param name="Skip">How many rows come before the data.</param>
    /// <param name="Names">The columns' names, given or implied.</param>
    /// <param name="HasHeader">Whether they were given.</param>
    sealed record Shape(char Delimiter, int Skip, string[] Names, bool HasHeader);

    public static IEnumerable<Fields> Read(TextInput input, ColumnBinder binder, Action<string> warn)
    {
        var reader = new CellReader(input);
        char[] delimiters = binder.Schema == Schema.Judgments
            ? ['\t', ',', ';', '|', CellReader.Space]
            : ['\t', ',', ';', '|'];
        var previews = delimiters.Select(delimiter => (delimiter, reader.Preview(delimiter, PreviewRows))).ToList();
        if ((WithHeader(previews, binder) ?? WithoutHeader(previews, binder)) is not { } shape)
        {
            var widest = previews.MaxBy(preview => preview.Item2.Count > 0 ? preview.Item2[0].Length : 0).delimiter;
            if (reader.Read(previews[0].Item2 is [{ Length: > 1 }, ..] ? '\t' : widest) is var (place, cells))
                throw binder.Refusal(place, cells);
            yield break;
        }

        for (var count = 0; reader.Read(shape.Delimiter) is var (place, cells); count++)
        {
            if (count < shape.Skip && !shape.HasHeader && !cells[0].StartsWith('#'))
                warn($"{place}: {Place.Quote(cells[0])} is taken for a title, and skipped.");
            if (count < shape.Skip || IsComment(cells, shape) || (shape.HasHeader && cells.SequenceEqual(shape.Names)))
                continue;
            if (count == shape.Skip && !shape.HasHeader && !binder.IsByNumber && MayMislead(cells, binder.Schema))
                warn($"{place}: no header was found, so the columns are read as {string.Join(", ", shape.Names)}.");
            yield return new Fields(place, shape.Names, Fitted(place, cells, shape, binder));
        }
    }

    static Shape? WithHeader(List<(char Delimiter, List<string[]> Rows)> previews, ColumnBinder binder) => previews
        .Select(preview => (preview, At: preview.Rows.FindIndex(row => IsHeader(row, binder))))
        .Where(found => found.At is >= 0 and <= MostTitleRows && !binder.IsByNumber)
        .Select(found => new Shape(found.preview.Delimiter, found.At + 1, found.preview.Rows[found.At], true))
        .MinBy(shape => shape.Skip);

    // The delimiter is the one that gives the most rows the same, usable number of cells.
    static Shape? WithoutHeader(List<(char Delimiter, List<string[]> Rows)> previews, ColumnBinder binder)
    {
        var (best, most) = ((Shape?)null, 0.0);
        foreach (var (delimiter, rows) in previews)
        {
            var skip = rows.TakeWhile(row => Width(row) == 1 || row[0] == "#").Count();
            var data = rows.Skip(skip).Where(row => row[0] != "#").ToList();
            if (data.Count == 0 || (skip > MostTitleRows && rows[0][0] != "#"))
                continue;
            var width = data.CountBy(Width).MaxBy(common => (common.Value, common.Key)).Key;
            var agreement = (double)data.Count(row => row.Length >= width && Width(row) <= width) / rows.Count;

            // Ids may hold commas, so a split that ends in a grade is the likelier one.
            if (binder.Schema == Schema.Judgments && width > 2 && IsNumber(data[0].ElementAtOrDefault(width - 1)))
                agreement *= 2;

            // A row of column names that did not bind must not pass for data.
            if (best is null && !binder.IsByNumber && data[0].Any(binder.Knows) && !HasDigit(data[0]))
                return null;
            if (width > 1 && agreement > most && binder.Positional(width) is { } names)
                (best, most) = (new Shape(delimiter, skip, names, false), agreement);
        }
        return best;
    }

    static bool IsNumber(string? cell) => !double.IsNaN(Row.Number(cell));

    // The text of a TSV row may well hold ", id, name,".
    static bool IsHeader(string[] cells, ColumnBinder binder) =>
        binder.Accepts(cells) && !cells.Any(cell => cell.Trim().Contains('\t'));

    static bool HasDigit(string[] cells) => cells.Any(cell => cell.Any(char.IsDigit));

    static int Width(string[] cells) => Array.FindLastIndex(cells, cell => !string.IsNullOrWhiteSpace(cell)) + 1;

    static bool MayMislead(string[] first, Schema schema) =>
        (schema == Schema.Documents && Width(first) > 2) || !HasDigit(first) || first[0].Trim().Contains(' ');

    // An id may start with "#", so such a row is a comment only where it is no judgment.
    static bool IsComment(string[] cells, Shape shape) => cells[0].StartsWith('#')
        && (shape.Delimiter == CellReader.Space
            ? cells[0] == "#" || !IsNumber(cells[^1])
            : cells.Length == 1 && cells[0].StartsWith("# ", StringComparison.Ordinal));

    static object?[] Fitted(Place place, string[] cells, Shape shape, ColumnBinder binder)
    {
        var expected = shape.Names.Length;
        if (cells.Length == expected)
            return cells;

        // Spreadsheets pad rows with empty cells, and editors trim them.
        var fits = cells.Length > expected
            ? Width(cells) <= expected
            : shape.HasHeader && binder.Accepts(shape.Names[..cells.Length])
                && !shape.Names[cells.Length..].Any(binder.Knows);
        if (!fits)
        {
            throw place.Error($"this row has {cells.Length} {(cells.Length == 1 ? "cell" : "cells")} where "
                + $"{expected} were expected ({string.Join(", ", shape.Names.Take(12))}). "
                + "Fill in what is missing, and put quotes around text that holds the delimiter or a line break.");
        }
        Array.Resize(ref cells, expected);
        return cells;
    }
}
