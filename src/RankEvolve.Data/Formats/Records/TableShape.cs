namespace RankEvolve.Data.Formats;

/// <summary>How delimited text is cut into a table, as inferred from its first rows.</summary>
/// <param name="Delimiter">What separates cells.</param>
/// <param name="Skip">How many rows come before the data.</param>
/// <param name="Names">The columns' names, or their numbers.</param>
/// <param name="HasHeader">Whether they were given.</param>
sealed record TableShape(char Delimiter, int Skip, string[] Names, bool HasHeader = false)
{
    const int PreviewRows = 20;

    // No text has this delimiter, so each line is one cell.
    const char WholeLine = '\n';

    // Queries have commas of their own, so most lines must agree before one is taken for a delimiter.
    const double QueryAgreement = 0.6;

    public string Description => Delimiter switch
    {
        WholeLine => "one value a line",
        '\t' => "tab-separated",
        CellReader.Space => "space-separated",
        ',' => "comma-separated",
        var other => $"separated by \"{other}\"",
    } + (HasHeader ? "" : ", no header");

    public static TableShape Infer(CellReader reader, Schema schema)
    {
        var delimiters = schema.Kind == FileKind.Judgments ? $"\t,;|{CellReader.Space}" : "\t,;|";
        var previews = delimiters.Select(one => (Delimiter: one, Rows: reader.Preview(one, PreviewRows))).ToList();
        var named = previews.Select(one => Headed(one.Delimiter, one.Rows, Header.ByNames(one.Rows, schema)));
        if (named.OfType<TableShape>().MinBy(shape => shape.Skip) is { } earliest)
            return earliest;

        var bare = ByAgreement(previews, schema) ?? new TableShape(WholeLine, 0, Row.Numbered(1));
        var rows = reader.Preview(bare.Delimiter, PreviewRows);
        if (Header.IsNumbered(rows))
            return bare with { Skip = 1 };
        return Headed(bare.Delimiter, rows, Header.ByContrast(rows, schema)) ?? bare;
    }

    static TableShape? Headed(char delimiter, List<string[]> rows, int header) =>
        header < 0 ? null : new TableShape(delimiter, header + 1, rows[header], HasHeader: true);

    /// <summary>The delimiter is the one that gives the most rows the same number of cells.</summary>
    static TableShape? ByAgreement(List<(char Delimiter, List<string[]> Rows)> previews, Schema schema)
    {
        TableShape? best = null;
        var most = 0.0;
        foreach (var (delimiter, rows) in previews)
        {
            var titles = rows.TakeWhile(row => Header.Width(row) == 1 || row[0] == "#").Count();
            var data = rows.Skip(titles).Where(row => row[0] != "#").ToList();
            if (data.Count == 0 || (titles > Header.MostTitleRows && rows[0][0] != "#"))
                continue;

            var width = Header.CommonWidth(data);
            var agreement = (double)data.Count(row => row.Length >= width && Header.Width(row) <= width) / rows.Count;
            if (schema.Kind == FileKind.Judgments)
                agreement *= Likelihood(delimiter, data, width, hasRival: most >= 1);
            if (width > 1 && agreement > most)
                (best, most) = (new TableShape(delimiter, titles, Row.Numbered(width)), agreement);
        }
        var isProse = schema.Kind == FileKind.Queries && best?.Delimiter != '\t' && most < QueryAgreement;
        return isProse ? null : best;
    }

    static double Likelihood(char delimiter, List<string[]> rows, int width, bool hasRival)
    {
        if (rows.TrueForAll(row => IsSeveralNumbers(row[0])))
            return 0.5;

        // Spaces part codes, and not words.
        if (delimiter == CellReader.Space && hasRival && rows.Exists(row => !row.Take(2).Any(Header.HasDigit)))
            return 0;

        // Ids may hold commas, so a split that ends in a grade is the likelier one.
        var endsInGrade = width > 2 && Row.IsNumber(rows[0].ElementAtOrDefault(width - 1));
        return endsInGrade ? 2 : 1;
    }

    static bool IsSeveralNumbers(string cell) =>
        cell.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, _, ..] parts && parts.All(Row.IsNumber);
}
