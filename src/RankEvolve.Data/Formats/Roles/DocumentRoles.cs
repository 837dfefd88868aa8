namespace RankEvolve.Data.Formats;

/// <summary>Finds a corpus's id, title and text in its first records.</summary>
static class DocumentRoles
{
    const int MostNames = 256;

    public static DocumentPlan Infer(InputTable table, DocumentOptions asked)
    {
        var inferred = Unusual(table, hasFields: asked.Fields.Count > 0);
        Asked(table, "field", asked.Fields);
        var attributes = Asked(table, "attribute", asked.Attributes);
        Advise(table, asked);

        var options = inferred.Aggregate(asked, (some, one) => some.With(one.Key, one.Value));
        var id = table.At(table.Plan.ColumnsOf("id").First());
        var otherIds = asked.Columns.ContainsKey("id") ? [] : Ids(table.Free);

        // Stored fingerprints leave out the roles of two or three columns that have no header.
        var hashed = table.HasHeader || table.Columns.Count > 3 ? options : asked;
        return new DocumentPlan(table.Plan, options, hashed, table.Columns, [id, .. otherIds], attributes);
    }

    static List<InputColumn> Asked(InputTable table, string role, IReadOnlyList<string> paths)
    {
        if (paths.Count > MostNames || paths.Distinct().Count() < paths.Count)
            throw new InputException($"Name each {role} once, and at most {MostNames}: {string.Join(", ", paths)}.");
        var columns = paths.Select(table.At).ToList();
        columns.ForEach(column => table.Note(role, column, "as asked"));
        return columns;
    }

    // Indexing more or less unasked would change results, and an extra column may hold the answer.
    static void Advise(InputTable table, DocumentOptions options)
    {
        var used = table.Plan.ColumnsOf("title", "text", "field").ToList();
        var marked = table.Columns.FindAll(one =>
            used.Contains(one.Name) && 3 * one.Filled.Count(HtmlText.HasTags) > one.Filled.Count);
        if (marked.Count > 0 && !options.StripHtml)
        {
            table.Warn($"{table.File}: the HTML tags in {InputColumn.List(marked)} are searched as words. "
                + "To leave them out, add \"strip_html: true\" to the dataset in a configuration.");
        }

        var others = TextColumns.Unused(table.Free).FindAll(one => !PageRecord.IsMetadata(one));
        if (others.Count > 0 && options.Fields.Count == 0 && !options.Columns.ContainsKey("text"))
        {
            var all = string.Join(", ", used.Concat(others.Take(12).Select(one => one.Name)));
            table.Warn($"{table.File}: not searched: {InputColumn.List(others)}. To search every text, "
                + $"add \"fields: [{all}]\" to the dataset in a configuration, or use --fields.");
        }
    }

    /// <summary>The roles that no usual name settles. <see cref="DocumentBinder"/> finds the others.</summary>
    static Dictionary<string, string> Unusual(InputTable table, bool hasFields)
    {
        var (named, inferred) = (table.Schema.Named, new Dictionary<string, string>());
        var id = table.Named("id") ?? Usual("id");
        var title = hasFields ? null : table.Named("title") ?? Usual("title");
        var text = hasFields ? null : table.Named("text") ?? Usual("text");
        if (!table.HasHeader && !table.Schema.IsByNumber && !hasFields)
            return Positional(table);

        id ??= Choose("id", Ids(table.Free).FirstOrDefault() ?? throw table.Lacks("id"), "each row has its own value");
        if (hasFields || named.ContainsKey("text") || named.ContainsKey("title"))
            return inferred;

        if (title is null && text is null)
            title = Choose("title", TextColumns.Title(table), InputTable.ByName);
        if (text is { Filled.Count: > 0 } && TextColumns.StandIns(table, text) is [_, ..] others)
        {
            others.ForEach(one => table.Take("text", one, $"filled where {Place.Quote(text.Name)} is not"));
            inferred["text"] = string.Join('+', others.Prepend(text).Select(one => one.Name));
        }
        else if (text is not { Filled.Count: > 0 } && TextColumns.Body(table, title) is { } prose)
        {
            // A usual column that is empty in the first records may be filled in later ones.
            var empty = text;
            text = Choose("text", prose, $"the longest text, with {prose.Words:0.#} words a record");
            inferred["text"] = empty is null ? prose.Name : $"{empty.Name}+{prose.Name}";
        }
        title ??= Choose(
            "title", TextColumns.Title(table, text, isUsual: inferred.Count == 0), "by its name and its words");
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

    public static bool IsCalledId(InputColumn column) => Schema.Documents["id"].Names.Contains(column.Key)
        || column.EndsWith("id", "sku", "code", "number", "nummer", "no", "nr", "key", "isbn", "ean", "gtin", "upc");

    /// <summary>The columns that could name a document, the likeliest first.</summary>
    public static List<InputColumn> Ids(IEnumerable<InputColumn> columns) =>
    [
        .. InputColumn.Called(columns, Schema.Documents["id"].Names.Except(["index"]))
            .Concat(columns.Where(IsCalledId))
            .Concat(columns.Where(one => one.Words <= 1 && !one.Filled.Exists(text => text.Contains(' '))
                && !one.Filled.Exists(text => text.Contains('.') && Row.IsNumber(text))))
            .Distinct()
            .Where(one => one.IsUnique || (one.Distinct > 1 && Schema.Documents["id"].Usual.Contains(one.Key))),
    ];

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
            table.Warn(
                $"{table.Rows[0].Place}: no header was found, so the columns are read as {string.Join(", ", read)}.");
        }
        return roles.Zip(chosen).ToDictionary(one => one.First, one => one.Second.Name);
    }
}
