namespace RankEvolve.Evaluation.Formats;

/// <summary>Reads a corpus: one file of records, many such files, or one document to a text file.</summary>
static class DocumentFiles
{
    public static IReadOnlyList<string> TextExtensions { get; } = [".txt", ".md", ".markdown", ".text", ".rst"];

    static readonly string[] RecordExtensions =
        [".jsonl", ".ndjson", ".json", ".csv", ".tsv", ".parquet", ".trec", ".sgml", ".sgm", ".xml", ""];

    public static IEnumerable<Document> Read(
        InputFile file, IReadOnlyDictionary<string, string> columns, Action<string> warn)
    {
        var (fields, attributes) = (Roles("field "), Roles("attribute "));
        var schema = Schema.Documents with
        {
            Roles = [.. Schema.Documents.Roles, .. fields.Concat(attributes).Select(role => new Role(role, "-"))],
            Required = fields.Count > 0 ? ["id"] : Schema.Documents.Required,
        };
        return RowReader.Read(file, fields.Count + attributes.Count > 0 ? schema : Schema.Documents, columns, warn)
            .Select(row => (fields.Count > 0
                    ? new Document(row.Id(0, "document id"), "") { Fields = Values(fields, row, Text) }
                    : new Document(row.Id(0, "document id"), row.Text(2) ?? "", row.Text(1) ?? "")) is var document
                && attributes.Count > 0
                ? document with { Attributes = Values(attributes, row, Number) }
                : document);

        List<string> Roles(string kind) => [.. columns.Keys.Where(k => k.StartsWith(kind, StringComparison.Ordinal))];

        Dictionary<string, T> Values<T>(List<string> roles, Row row, Func<Row, string, T> read) =>
            roles.ToDictionary(role => columns[role], role => read(row, role));

        string Text(Row row, string role) => row.Text(schema.IndexOf(role)) ?? "";

        double Number(Row row, string role) => AttributeValue.Parse(Text(row, role))
            ?? throw row.Place.Error($"{Place.Quote(Text(row, role))} is not a number, a boolean or a date.");
    }

    /// <summary>
    /// The files of a folder that hold its documents: its text files or its record files, whichever are more.
    /// </summary>
    public static List<InputFile> Choose(IReadOnlyList<InputFile> files, Action<string> warn)
    {
        var texts = files.Where(IsText).ToList();
        var records = files.Where(file => RecordExtensions.Contains(file.Extension)).ToList();
        var chosen = texts.Count > records.Count ? texts : records;
        if (files.Except(chosen).ToList() is [var example, ..] skipped)
            warn($"{skipped.Count:N0} files are of another kind and not read, such as {example.Name}.");
        return chosen;
    }

    public static IEnumerable<Document> ReadFolder(
        IEnumerable<InputFile> files, IReadOnlyDictionary<string, string> columns, Action<string> warn) =>
        files.SelectMany(file => IsText(file) && Whole(file, warn) is { } document
            ? [document]
            : Read(file, columns, warn));

    static bool IsText(InputFile file) => TextExtensions.Contains(file.Extension);

    /// <summary>The file as one document, named by its path. Null if it holds TREC documents after all.</summary>
    static Document? Whole(InputFile file, Action<string> warn)
    {
        using var input = new TextInput(file, warn);
        if (input.SkipSpace() == '<' && input.Window.StartsWith("<DOC>"u8))
            return null;
        var text = input.ReadToEnd().ReplaceLineEndings("\n").Trim();
        if (!text.StartsWith("# ", StringComparison.Ordinal))
            return new Document(file.RelativePath, text);
        var parts = text[2..].Split('\n', 2, StringSplitOptions.TrimEntries);
        return new Document(file.RelativePath, parts.ElementAtOrDefault(1) ?? "", parts[0]);
    }
}
