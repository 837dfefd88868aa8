namespace RankEvolve.Cli.Tables;

static class MarkdownTable
{
    public static string Render(ResultTable table)
    {
        List<string> lines =
        [
            Line(table.Columns.Select(column => Escape(column.FullTitle))),
            Line(table.Columns.Select(column => column.IsText ? "---" : "--:")),
            .. table.Rows.Select(row => Line(row.Select(Styled))),
        ];
        return string.Join('\n', lines.Concat(table.Footnotes.Select(note => $"\n{Escape(note)}")));
    }

    static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    static string Styled(TableCell cell) => cell.Emphasis switch
    {
        Emphasis.Best => $"**{Escape(cell.Text)}**",
        Emphasis.SecondBest => $"*{Escape(cell.Text)}*",
        _ => Escape(cell.Text),
    } + cell.Mark;

    static string Escape(string text) =>
        string.Concat(text.ReplaceLineEndings(" ").Select(c => @"\`*_[]<>|&~$".Contains(c) ? $"\\{c}" : $"{c}"));
}
