namespace RankEvolve.Data.Formats;

/// <summary>Reads CSV, TSV and TREC's space-separated qrels, finding the delimiter and the header by itself.</summary>
static class DelimitedRecords
{
    const int PreviewRows = 20;

    // No text has this delimiter, so each line is one cell.
    const char WholeLine = '\n';

    /// <param name="Delimiter">What separates cells.</param>
    /// <param name="Skip">How many rows come before the data.</param>
    /// <param name="Names">The columns' names, or their numbers.</param>
    /// <param name="HasHeader">Whether they were given.</param>
    sealed record Shape(char Delimiter, int Skip, string[] Names, bool HasHeader);

    public static IEnumerable<Row> Read(TextInput input, FileAccount account)
    {
        var (reader, schema) = (new CellReader(input), account.Schema);
        var shape = ShapeOf(reader, schema);
        var titles = shape.HasHeader ? 0 : shape.Skip;
        account.Layout = Describe(shape);
        for (var count = 0; reader.Read(shape.Delimiter) is var (place, cells); count++)
        {
            if (count < titles && !cells[0].StartsWith('#'))
                account.Warn($"{place}: {Place.Quote(cells[0])} is taken for a title, and skipped.");
            if (count == shape.Skip - 1 && shape.HasHeader)
                NoteHeader(place, cells, account);
            if (count < shape.Skip || IsComment(cells, shape) || (shape.HasHeader && cells.SequenceEqual(shape.Names)))
                continue;
            yield return new Row(place, shape.Names, Fitted(place, cells, shape, schema));
        }
    }

    static void NoteHeader(Place place, string[] cells, FileAccount account)
    {
        account.Header ??= place;
        if (!cells.Any(account.Schema.Knows))
            account.Warn($"{place}: {string.Join(", ", cells.Take(12).Select(Place.Quote))} is taken for the header.");
    }

    static Shape ShapeOf(CellReader reader, Schema schema)
    {
        char[] delimiters = schema.Kind == FileKind.Judgments
            ? ['\t', ',', ';', '|', CellReader.Space]
            : ['\t', ',', ';', '|'];
        var previews = delimiters.Select(one => (Delimiter: one, Rows: reader.Preview(one, PreviewRows))).ToList();
        var named = previews.Select(one => Headed(one.Delimiter, one.Rows, Header.ByNames(one.Rows, schema)))
            .MinBy(shape => shape?.Skip ?? int.MaxValue);
        if (named is not null)
            return named;

        var (shape, agreement) = ByAgreement(previews, schema);
        if (shape is null || (schema.Kind == FileKind.Queries && shape.Delimiter != '\t' && agreement < 0.6))
            shape = new Shape(WholeLine, 0, Row.Numbered(1), false);
        var rows = reader.Preview(shape.Delimiter, PreviewRows);
        return Header.IsNumbered(rows)
            ? shape with { Skip = 1 }
            : Headed(shape.Delimiter, rows, Header.ByContrast(rows, schema)) ?? shape;

        static Shape? Headed(char delimiter, List<string[]> rows, int at) =>
            at < 0 ? null : new Shape(delimiter, at + 1, rows[at], true);
    }

    // The delimiter is the one that gives the most rows the same number of cells.
    static (Shape? Shape, double Agreement) ByAgreement(
        List<(char Delimiter, List<string[]> Rows)> previews, Schema schema)
    {
        var (best, most) = ((Shape?)null, 0.0);
        foreach (var (delimiter, rows) in previews)
        {
            var skip = rows.TakeWhile(row => Header.Width(row) == 1 || row[0] == "#").Count();
            var data = rows.Skip(skip).Where(row => row[0] != "#").ToList();
            if (data.Count == 0 || (skip > Header.MostTitleRows && rows[0][0] != "#"))
                continue;
            var width = data.CountBy(Header.Width).MaxBy(common => (common.Value, common.Key)).Key;
            var agreement = (double)data.Count(row => row.Length >= width && Header.Width(row) <= width) / rows.Count;
            if (schema.Kind == FileKind.Judgments)
                agreement *= Likelihood(delimiter, data, width, most);
            if (width > 1 && agreement > most)
                (best, most) = (new Shape(delimiter, skip, Row.Numbered(width), false), agreement);
        }
        return (best, most);
    }

    // Ids may hold commas, so a split that ends in a grade is the likelier one. Spaces part codes, and not words.
    static double Likelihood(char delimiter, List<string[]> rows, int width, double rival) =>
        rows.TrueForAll(row => row[0].Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, _, ..] parts
            && parts.All(Row.IsNumber)) ? 0.5
        : delimiter == CellReader.Space && rival >= 1 && rows.Exists(row => !row.Take(2).Any(Header.HasDigit)) ? 0
        : width > 2 && Row.IsNumber(rows[0].ElementAtOrDefault(width - 1)) ? 2
        : 1;

    static string Describe(Shape shape) => shape.Delimiter switch
    {
        WholeLine => "one value a line",
        '\t' => "tab-separated",
        CellReader.Space => "space-separated",
        ',' => "comma-separated",
        var other => $"separated by \"{other}\"",
    } + (shape.HasHeader ? "" : ", no header");

    // An id may start with "#", so such a row is a comment only where it is no judgment.
    static bool IsComment(string[] cells, Shape shape) => cells[0].StartsWith('#')
        && (shape.Delimiter == CellReader.Space
            ? cells[0] == "#" || !Row.IsNumber(cells[^1])
            : cells.Length == 1 && cells[0].StartsWith("# ", StringComparison.Ordinal));

    static object?[] Fitted(Place place, string[] cells, Shape shape, Schema schema)
    {
        var expected = shape.Names.Length;
        if (cells.Length == expected)
            return cells;

        // Spreadsheets pad rows with empty cells, and editors trim them.
        var fits = cells.Length > expected
            ? Header.Width(cells) <= expected
            : shape.HasHeader && (IsUnratedQuery(cells, shape, schema)
                || (schema.Fits(shape.Names[..cells.Length]) && !shape.Names[cells.Length..].Any(schema.Knows)));
        if (!fits)
        {
            throw place.Error($"this row has {cells.Length} {(cells.Length == 1 ? "cell" : "cells")} where "
                + $"{expected} were expected ({string.Join(", ", shape.Names.Take(12))}). "
                + "Fill in what is missing, and put quotes around text that holds the delimiter or a line break.");
        }
        Array.Resize(ref cells, expected);
        return cells;
    }

    // Quepid writes a query that nobody rated alone on its row.
    static bool IsUnratedQuery(string[] cells, Shape shape, Schema schema) =>
        schema.Kind == FileKind.Judgments && (cells is [var only]
            ? only.IndexOfAny([';', '\t', '|']) < 0 && schema["text"].Usual.Contains(Schema.Key(shape.Names[0]))
            : Quepid.IsExport(shape.Names) && shape.Names[cells.Length] == "Doc ID");
}
