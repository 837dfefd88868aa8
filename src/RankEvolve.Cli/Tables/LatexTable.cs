namespace RankEvolve.Cli.Tables;

/// <summary>A <c>tabular</c> for the booktabs package.</summary>
static class LatexTable
{
    public static string Render(ResultTable table)
    {
        List<string> lines =
        [
            $@"\begin{{tabular}}{{{string.Concat(table.Columns.Select(column => column.IsText ? 'l' : 'r'))}}}",
            @"\toprule",
            .. GroupHeadings(table.Columns),
            Line(table.Columns.Select(column => Escape(column.Title))),
            .. table.Sections.SelectMany(rows => rows.Select(row => Line(row.Select(Styled))).Prepend(@"\midrule")),
            @"\bottomrule",
            @"\end{tabular}",
        ];
        return string.Join('\n', lines.Concat(table.Footnotes.Select(note => $"% {Escape(note)}")));
    }

    static List<string> GroupHeadings(IReadOnlyList<Column> columns)
    {
        List<string> headings = [], rules = [];
        for (int first = 0, span; first < columns.Count; first += span)
        {
            var group = columns[first].Group;
            span = group is null ? 1 : columns.Skip(first).TakeWhile(column => column.Group == group).Count();
            headings.Add(group is null ? "" : $@"\multicolumn{{{span}}}{{c}}{{{Escape(group)}}}");
            if (group is not null)
                rules.Add($@"\cmidrule(lr){{{first + 1}-{first + span}}}");
        }
        return rules.Count == 0 ? [] : [Line(headings), string.Join(' ', rules)];
    }

    static string Line(IEnumerable<string> cells) => $@"{string.Join(" & ", cells)} \\";

    static string Styled(TableCell cell) => cell.Emphasis switch
    {
        Emphasis.Best => $@"\textbf{{{Escape(cell.Text)}}}",
        Emphasis.SecondBest => $@"\underline{{{Escape(cell.Text)}}}",
        _ => Escape(cell.Text),
    } + Escape(cell.Mark);

    static string Escape(string text) => string.Concat(text.ReplaceLineEndings(" ").Select(c => c switch
    {
        '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{c}",

        // At the start of a row these would be taken for arguments of the line break before it.
        '[' or '*' => $"{{{c}}}",
        '\\' => @"\textbackslash{}",
        '~' => @"\textasciitilde{}",
        '^' => @"\textasciicircum{}",
        '<' => @"\textless{}",
        '>' => @"\textgreater{}",
        '|' => @"\textbar{}",
        '†' => @"$^\dagger$",
        '↓' => @"$^\downarrow$",
        _ => $"{c}",
    }));
}
