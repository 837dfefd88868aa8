using RankEvolve.Data.Formats;

namespace RankEvolve.Cli.Tables;

/// <summary>Bare values, without emphasis or marks, so that every number stays a number.</summary>
static class CsvTable
{
    public static string Render(ResultTable table) => string.Join('\n', table.Rows
        .Select(row => row.Select((cell, i) => table.Columns[i].IsText ? CsvCell.Of(cell.Text) : cell.Text))
        .Prepend(table.Columns.Select(column => CsvCell.Of(column.FullTitle)))
        .Select(cells => string.Join(',', cells)));
}
