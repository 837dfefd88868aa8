namespace RankEvolve.Cli.Tables;

enum TableFormat { Table, Markdown, Latex, Csv }

enum Emphasis { None, Best, SecondBest }

/// <summary>A column. Neighbours with the same <paramref name="Group"/> share a heading where the format can.</summary>
sealed record Column(string Title, string? Group = null, bool IsText = false)
{
    /// <summary>Whether it says more about the column before it, and must stay beside that one.</summary>
    public bool IsDetail { get; init; }

    public string FullTitle => Group is null ? Title : $"{Group} {Title}";
}

/// <summary>Plain text, which each format escapes in its own way, and how to set it.</summary>
sealed record TableCell(string Text, Emphasis Emphasis = Emphasis.None, string Mark = "")
{
    public const string Better = "†";
    public const string Worse = "↓";

    public static implicit operator TableCell(string text) => new(text);
}

/// <summary>A table in no particular format. A rule is drawn between sections.</summary>
sealed record ResultTable(
    IReadOnlyList<Column> Columns, IReadOnlyList<IReadOnlyList<TableCell[]>> Sections, string? Note = null)
{
    /// <summary>What may make the figures mislead. Every format but CSV gives each a line under the table.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    public IEnumerable<string> Footnotes => Note is null ? Notices : Notices.Prepend(Note);

    public IEnumerable<TableCell[]> Rows => Sections.SelectMany(section => section);

    public void Print(TableFormat format = TableFormat.Table)
    {
        if (format == TableFormat.Table)
        {
            TerminalTable.Write(this, Terminal.Results);
            return;
        }
        Terminal.Print(format switch
        {
            TableFormat.Markdown => MarkdownTable.Render(this),
            TableFormat.Latex => LatexTable.Render(this),
            _ => CsvTable.Render(this),
        });
    }
}
