namespace RankEvolve.Cli.Tables;

/// <summary>Bare values, without emphasis or marks, so that every number stays a number.</summary>
static class CsvTable
{
    public static string Render(ResultTable table) => string.Join('\n', table.Rows
        .Select(row => row.Select((cell, i) => table.Columns[i].IsText ? Text(cell.Text) : cell.Text))
        .Prepend(table.Columns.Select(column => Text(column.FullTitle)))
        .Select(cells => string.Join(',', cells)));

    static string Text(string text)
    {
        // A spreadsheet runs a cell that starts like a formula, quoted or not.
        if (text.TrimStart() is ['=' or '+' or '-' or '@', ..])
            text = $"'{text}";
        return text.Any(",;\"\r\n\t".Contains) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
