namespace RankEvolve.Data.Formats;

/// <summary>Finds a corpus's title and main text by their content, where no usual name tells.</summary>
static class TextColumns
{
    // Fewer words than this make a label, such as a brand, and not a text.
    public const double ProseWords = 4;

    // A name with one of these is not the document's own.
    static readonly string[] Owners = ["brand", "author", "user", "category", "file", "seller", "vendor", "company"];

    /// <summary>The columns with words that are not indexed.</summary>
    public static List<InputColumn> Unused(List<InputColumn> free) => free.FindAll(one =>
        one.Words >= 1 && one.Distinct > 1 && !one.EndsWith("id", "url", "uri", "slug", "path")
        && !one.Filled.TrueForAll(text => AttributeValue.Parse(text) is not null));

    public static InputColumn? Title(InputTable table) => NamedTitles(table).FirstOrDefault();

    /// <summary>The title that goes with a text.</summary>
    /// <param name="table">The first records.</param>
    /// <param name="text">The text, if there is one.</param>
    /// <param name="isUsual">Whether the other columns have usual names, so that the title should have one too.</param>
    public static InputColumn? Title(InputTable table, InputColumn? text, bool isUsual)
    {
        var named = NamedTitles(table).Prefer(one => one.Parent == text?.Parent);
        if (isUsual)
            return named.Find(one => !one.IsNested && (one.Key != "question" || text?.Key is "answer"));

        var others = Unused(table.Free).FindAll(one => MayBeTitle(one) && 2 * one.Distinct > one.Filled.Count);
        var hasUsualNames = table.Columns.Skip(1).Any(one => one.Key != "index" && table.Schema.Knows(one.Name));
        return named.FirstOrDefault()
            ?? others.Find(one => one.EndsWith("title", "name") || Schema.LeafKey(one.Parent) == "title")
            ?? (others is [var only] && (!hasUsualNames || only.Key == "summary") ? only : null);
    }

    /// <summary>The wordiest column with a likely name, or else of all, if it is prose and outweighs a title.</summary>
    public static InputColumn? Body(InputTable table, InputColumn? title)
    {
        var usual = table.Schema["text"].Names;
        var wordy = table.Free.FindAll(one => one.Words > 0 && (title is null || !PageRecord.IsMetadata(one)));
        var likely = wordy.Where(one => usual.Any(key => key.Length > 3 && one.EndsWith(key))
            && (one.Words > 1 || title is null || usual.Contains(one.Key)));

        // <body> may be made of headings and paragraphs.
        var parts = wordy.Where(one => usual.Contains(Schema.LeafKey(one.Parent)) && one.Words > 1)
            .GroupBy(one => one.Parent)
            .Where(parent => parent.Count() > 1 && InputColumn.Called(parent, usual).Count == 0)
            .Select(parent => new InputColumn(
                string.Join('+', parent.Select(one => one.Name)),
                [.. table.Rows.Select((_, i) => string.Join(' ', parent.Select(one => one.Text(i))))]));

        // What is listed under a document, such as its reviews, counts only if it has no text of its own.
        return likely.Concat(parts).ToList().Prefer(one => !IsList(one) && !one.Parent.EndsWith('s')).MaxBy(Amount)
            ?? (wordy.MaxBy(Amount) is { } most && IsProse(most) ? most : null);

        bool IsProse(InputColumn column) => title is null || (column.Words >= ProseWords && column.Words > title.Words);

        static double Amount(InputColumn column) => column.Words * column.Filled.Count;
    }

    /// <summary>The columns that some records have in place of the text.</summary>
    public static List<InputColumn> StandIns(InputTable table, InputColumn text) => table.Candidates("text").FindAll(
        one => one is { Words: >= 1, IsNested: false }
            && Enumerable.Range(0, table.Rows.Count).All(row => one.Text(row) == "" || text.Text(row) == ""));

    static List<InputColumn> NamedTitles(InputTable table) =>
        table.Candidates("title").FindAll(one => one.Words > 0 && MayBeTitle(one));

    static bool MayBeTitle(InputColumn column) => !IsList(column) && !Owners.Any(Schema.Key(column.Name).Contains);

    static bool IsList(InputColumn column) =>
        column.IsNested && column.Values.Any(value => value is string[] { Length: > 1 });
}
