namespace RankEvolve.Evaluation.Formats;

/// <summary>Finds a corpus's id, title and text in its first records.</summary>
static class DocumentRoles
{
    // Fewer words than this make a label, such as a brand, and not a text.
    const double ProseWords = 4;
    const int MostNames = 256;

    /// <summary>
    /// The roles that no usual name settles, each with its column. <see cref="DocumentBinder"/> finds the others.
    /// </summary>
    public static Dictionary<string, string> Bind(InputTable table, DocumentOptions options)
    {
        var inferred = Infer(table, hasFields: options.Fields.Count > 0);
        foreach (var (role, paths) in new[] { ("field", options.Fields), ("attribute", options.Attributes) })
        {
            if (paths.Count > MostNames || paths.Distinct().Count() < paths.Count)
                throw new InputException(
                    $"Name each {role} once, and at most {MostNames} of them: {string.Join(", ", paths)}.");
            foreach (var path in paths)
                table.Account.Roles.Add(new RoleChoice(role, table.At(path).Name, "as asked"));
        }

        // Indexing them unasked would change results, and one may hold the answer.
        var others = OtherTexts(table)
            .FindAll(one => !one.Name.StartsWith(PageRecord.Metadata, StringComparison.Ordinal));
        if (others.Count > 0 && options.Fields.Count == 0 && !options.Columns.ContainsKey("text"))
        {
            var all = table.Account.Roles.Where(choice => choice.Role is "title" or "text")
                .OrderBy(choice => choice.Role == "text")
                .Select(choice => choice.Column).Concat(others.Take(12).Select(one => one.Name));
            table.Account.Warn(
                $"{table.Account.File}: not searched: {InputColumn.List(others)}. To search every text, add "
                + $"\"fields: [{string.Join(", ", all)}]\" to the dataset in a configuration, or use --fields.");
        }
        return inferred;
    }

    static Dictionary<string, string> Infer(InputTable table, bool hasFields)
    {
        var (named, inferred) = (table.Schema.Named, new Dictionary<string, string>());
        var id = table.Named("id") ?? Usual("id");
        var title = hasFields ? null : table.Named("title") ?? Usual("title");
        var text = hasFields ? null : table.Named("text") ?? Usual("text");
        if (!table.HasHeader && !table.Schema.IsByNumber && !hasFields)
            return Positional(table);

        id ??= Choose("id", Id(table) ?? throw table.Lacks("id"), "each row has its own value");
        if (hasFields || named.ContainsKey("text") || named.ContainsKey("title"))
            return inferred;

        if (title is null && text is null)
            title = Choose("title", Title(table), InputTable.ByName);
        if (text is not { Filled.Count: > 0 } && Text(table, title) is { } prose)
        {
            table.Account.Roles.RemoveAll(choice => choice.Role == "text");
            text = Choose("text", prose, $"the longest text, with {prose.Words:0.#} words a record");
        }
        title ??= Choose("title", Title(table, text, inferred.ContainsKey("text")), "by its name and its words");
        return (title ?? text) is null ? throw table.Lacks("text") : inferred;

        InputColumn? Usual(string role) => named.ContainsKey(role) ? null : table.Take(
            role,
            table.Schema[role].Usual.Select(key => table.Free.Find(one => Schema.Key(one.Name) == key))
                .FirstOrDefault(column => column is not null),
            InputTable.ByName);

        InputColumn? Choose(string role, InputColumn? column, string why)
        {
            if (column is not null)
                inferred[role] = column.Name;
            return table.Take(role, column, why);
        }
    }

    /// <summary>The columns that could name a document, the likeliest first.</summary>
    public static List<InputColumn> Ids(IEnumerable<InputColumn> columns) =>
    [
        .. InputColumn.Called(columns, Schema.Documents["id"].Names.Except(["index"]))
            .Concat(columns.Where(one => one.EndsWith("id", "sku", "code", "number", "nummer", "no", "nr", "key")))
            .Concat(columns.Where(one => one.Words <= 1 && !one.Filled.Exists(text => text.Contains(' '))
                && !one.Filled.Exists(text => text.Contains('.') && Row.IsNumber(text))))
            .Distinct()
            .Where(one => one.IsUnique || (one.Distinct > 1 && Schema.Documents["id"].Usual.Contains(one.Key))),
    ];

    /// <summary>The columns with words that are not indexed.</summary>
    public static List<InputColumn> OtherTexts(InputTable table) => table.Free.FindAll(one =>
        one.Words >= 1 && one.Distinct > 1 && !one.EndsWith("id", "url", "uri", "slug", "path")
        && !one.Filled.TrueForAll(text => AttributeValue.Parse(text) is not null));

    static InputColumn? Id(InputTable table) => Ids(table.Free).FirstOrDefault();

    static InputColumn? Title(InputTable table) => table.Candidates("title").Find(one => one.Words > 0 && !IsList(one));

    static InputColumn? Title(InputTable table, InputColumn? text, bool isTextInferred)
    {
        var named = table.Candidates("title").FindAll(one => one.Words > 0 && !IsList(one));
        if (!isTextInferred)
            return named.Find(one => !one.IsNested && (one.Key != "question" || text?.Key is "answer"));
        var others = OtherTexts(table).FindAll(one => !IsList(one) && 2 * one.Distinct > one.Filled.Count);
        return named.FirstOrDefault() ?? others.Find(one => one.EndsWith("title", "name"))
            ?? (others is [var only]
                && !table.Columns.Exists(one => one != table.Columns[0] && table.Schema.Knows(one.Name)) ? only : null);
    }

    /// <summary>
    /// The wordiest column with a likely name, or else of all, if it is prose and outweighs the title.
    /// </summary>
    static InputColumn? Text(InputTable table, InputColumn? title)
    {
        var usual = table.Schema["text"].Names;
        var wordy = table.Free.FindAll(one => one.Words > 0);

        // <body> may be made of headings and paragraphs.
        var parts =
            wordy.Where(one => one.IsNested && usual.Contains(Schema.Key(one.Name.Split('.')[^2])) && one.Words > 1)
            .GroupBy(one => one.Name[..one.Name.LastIndexOf('.')])
            .Where(parent => parent.Count() > 1 && InputColumn.Called(parent, usual).Count == 0)
            .Select(parent => new InputColumn(
                string.Join('+', parent.Select(one => one.Name)),
                [.. table.Rows.Select((_, i) => string.Join(' ', parent.Select(one => one.Text(i))))]));
        var likely =
            wordy.Where(one => usual.Any(key => key.Length > 3 && one.EndsWith(key))
                && (one.Words > 1 || title is null || usual.Contains(one.Key)));
        return likely.Concat(parts).MaxBy(Amount)
            ?? (wordy.MaxBy(Amount) is { } most
                && (title is null || (most.Words >= ProseWords && most.Words > title.Words))
                ? most
                : null);

        static double Amount(InputColumn column) => column.Words * column.Filled.Count;
    }

    static bool IsList(InputColumn column) => column.IsNested && column.Values.Any(value => value is string[]);

    static Dictionary<string, string> Positional(InputTable table)
    {
        var columns = table.Columns;
        var wordy = columns.Skip(1).Where(one => one.Words >= 1 && one.Distinct > 1).OrderBy(one => one.Words).ToList();
        List<InputColumn> chosen = columns.Count is 2 or 3 ? columns
            : wordy.Count is 1 or 2 && columns[0].IsUnique ? [columns[0], .. wordy]
            : throw table.Lacks("text");
        string[] roles = chosen.Count == 2 ? ["id", "text"] : ["id", "title", "text"];
        foreach (var (role, column) in roles.Zip(chosen))
            table.Take(role, column, "by its position and its values");
        if (columns.Count > 2 || !table.Rows[0].Values.Any(value => Header.HasDigit(Row.Text(value)))
            || columns[0].Text(0).Contains(' '))
        {
            var read = columns.Select(one => chosen.Contains(one) ? roles[chosen.IndexOf(one)] : "-");
            table.Account.Warn(
                $"{table.Rows[0].Place}: no header was found, so the columns are read as {string.Join(", ", read)}.");
        }
        return roles.Zip(chosen).ToDictionary(one => one.First, one => one.Second.Name);
    }
}
