namespace RankEvolve.Data.Formats;

/// <summary>Reads CSV, TSV and TREC's space-separated qrels, in the shape that their first rows have.</summary>
static class DelimitedRecords
{
    public static IEnumerable<Row> Read(TextInput input, FileAccount account)
    {
        var reader = new CellReader(input);
        var shape = TableShape.Infer(reader, account.Schema);
        account.Layout = shape.Description;
        account.IsSpaced = shape.Delimiter == CellReader.Space;
        SkipToData(reader, shape, account);
        while (reader.Read(shape.Delimiter) is var (place, cells))
        {
            var repeatsHeader = shape.HasHeader && cells.SequenceEqual(shape.Names);
            if (!repeatsHeader && !IsComment(cells, shape))
                yield return new Row(place, shape.Names, Fitted(place, cells, shape, account.Schema));
        }
    }

    static void SkipToData(CellReader reader, TableShape shape, FileAccount account)
    {
        for (var left = shape.Skip; left > 0 && reader.Read(shape.Delimiter) is var (place, cells); left--)
        {
            if (!shape.HasHeader && !cells[0].StartsWith('#'))
                account.Warn($"{place}: {Place.Quote(cells[0])} is taken for a title, and skipped.");
            if (!shape.HasHeader || left > 1)
                continue;
            account.Header ??= place;
            if (!cells.Any(account.Schema.Knows))
                account.Warn($"{place}: {Place.Quote(cells)} is taken for the header.");
        }
    }

    // An id may start with "#", so such a row is a comment only where it is no judgment.
    static bool IsComment(string[] cells, TableShape shape)
    {
        if (shape.Delimiter != CellReader.Space)
            return cells is [['#', ' ', ..]];
        return cells[0] == "#" || (cells[0].StartsWith('#') && !Row.IsNumber(cells[^1]));
    }

    // Spreadsheets pad rows with empty cells, and editors trim them.
    static object?[] Fitted(Place place, string[] cells, TableShape shape, Schema schema)
    {
        var expected = shape.Names.Length;
        if (cells.Length == expected)
            return cells;

        var fits = cells.Length > expected ? Header.Width(cells) <= expected : MayEndEarly(cells, shape, schema);
        if (!fits)
        {
            throw place.Error($"this row has {cells.Length} {(cells.Length == 1 ? "cell" : "cells")} where "
                + $"{expected} were expected ({string.Join(", ", shape.Names.Take(12))}). "
                + "Fill in what is missing, and put quotes around text that holds the delimiter or a line break.");
        }
        Array.Resize(ref cells, expected);
        return cells;
    }

    static bool MayEndEarly(string[] cells, TableShape shape, Schema schema)
    {
        if (!shape.HasHeader)
            return false;
        var present = shape.Names[..cells.Length];
        var absent = shape.Names[cells.Length..];
        var lacksNoRole = schema.Fits(present) && !absent.Any(schema.Knows);
        return lacksNoRole || (schema.Kind == FileKind.Judgments && Quepid.IsUnratedQuery(cells, shape.Names));
    }
}
