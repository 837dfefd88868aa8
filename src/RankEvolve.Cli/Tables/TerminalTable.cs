using Spectre.Console;

namespace RankEvolve.Cli.Tables;

/// <summary>A table too wide for the terminal continues below, where its leading text columns are repeated.</summary>
static class TerminalTable
{
    const int Gap = 2;

    public static void Write(ResultTable table, IAnsiConsole console)
    {
        foreach (var panel in Panels(table, console.Profile.Width))
            console.Write(Grid(table, panel));
        if (table.Note is not null)
            console.Write(Terminal.Cell(table.Note + "\n", new Style(decoration: Decoration.Dim)));
        foreach (var notice in table.Notices)
            console.Write(Terminal.Cell(notice + "\n", new Style(Color.Yellow)));
    }

    static List<List<int>> Panels(ResultTable table, int available)
    {
        var all = Enumerable.Range(0, table.Columns.Count).ToList();
        var widths = all.ConvertAll(column => Width(table, column) + Gap);
        var keys = all.TakeWhile(column => table.Columns[column].IsText).ToList();
        List<List<int>> panels = [[.. keys]];
        foreach (var first in all.Except(keys).Where(column => !table.Columns[column].IsDetail))
        {
            List<int> block = [first, .. all.Skip(first + 1).TakeWhile(column => table.Columns[column].IsDetail)];
            if (panels[^1].Count > keys.Count && panels[^1].Concat(block).Sum(column => widths[column]) >= available)
                panels.Add([.. keys]);
            panels[^1].AddRange(block);
        }
        return panels;
    }

    static int Width(ResultTable table, int column) => table.Rows
        .Select(row => row[column].Text.GetCellWidth() + row[column].Mark.Length)
        .Append(Math.Max(table.Columns[column].Title.Length, table.Columns[column].Group?.Length ?? 0))
        .Max();

    static Table Grid(ResultTable table, List<int> panel)
    {
        var grid = new Table().Border(TableBorder.Simple);
        var grouped = table.Columns.Any(column => column.Group is not null);

        // A column with a mark in it keeps room for one in every row, so that the digits line up.
        var marked = panel.Where(column => table.Rows.Any(row => row[column].Mark.Length > 0)).ToHashSet();
        foreach (var column in panel.Select(column => table.Columns[column]))
        {
            var title = Terminal.Cell(grouped ? $"{column.Group ?? " "}\n{column.Title}" : column.Title);
            grid.AddColumn(new TableColumn(title)
            {
                Alignment = column.IsText ? Justify.Left : Justify.Right,
                NoWrap = !column.IsText,
                Padding = new Padding(0, 0, Gap - 1, 0),
            });
        }
        foreach (var (i, section) in table.Sections.Index())
        {
            if (i > 0 && (section.Count > 1 || table.Sections[i - 1].Count > 1))
                grid.AddEmptyRow();
            foreach (var row in section)
                grid.AddRow(panel.Select(column => Styled(row[column], marked.Contains(column))));
        }
        return grid;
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
