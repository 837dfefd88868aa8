using Spectre.Console;

namespace RankEvolve.Cli.Tables;

static class TerminalTable
{
    public static void Write(ResultTable table, IAnsiConsole console)
    {
        var grid = new Table().Border(TableBorder.Simple);
        var grouped = table.Columns.Any(column => column.Group is not null);

        // A column with a mark in it keeps room for one in every row, so that the digits line up.
        var marked = table.Columns.Select((_, i) => table.Rows.Any(row => row[i].Mark.Length > 0)).ToList();
        foreach (var column in table.Columns)
        {
            var title = Terminal.Cell(grouped ? $"{column.Group ?? " "}\n{column.Title}" : column.Title);
            grid.AddColumn(new TableColumn(title)
            {
                Alignment = column.IsText ? Justify.Left : Justify.Right,
                NoWrap = !column.IsText,
                Padding = new Padding(0, 0, 1, 0),
            });
        }
        foreach (var (i, section) in table.Sections.Index())
        {
            if (i > 0 && (section.Count > 1 || table.Sections[i - 1].Count > 1))
                grid.AddEmptyRow();
            foreach (var row in section)
                grid.AddRow(row.Select((cell, column) => Styled(cell, marked[column])));
        }
        console.Write(grid);
        if (table.Note is not null)
            console.Write(Terminal.Cell(table.Note + "\n", new Style(decoration: Decoration.Dim)));
    }

    static Text Styled(TableCell cell, bool marked) => Terminal.Cell(
        cell.Text.ReplaceLineEndings(" ") + (marked && cell.Mark.Length == 0 ? "\u00A0" : cell.Mark),
        new Style(decoration: cell.Emphasis switch
        {
            Emphasis.Best => Decoration.Bold,
            Emphasis.SecondBest => Decoration.Underline,
            _ => Decoration.None,
        }));
}
