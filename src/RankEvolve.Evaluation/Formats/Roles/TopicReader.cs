namespace RankEvolve.Evaluation.Formats;

/// <summary>Finds the roles of a file of queries, and reads it. A query without an id goes by its words.</summary>
static class TopicReader
{
    public static List<Topic> Read(IEnumerable<Row> rows, FileAccount account, string? split, KnownIds? documents)
    {
        if (rows.ToList() is not [_, ..] all)
            return [];
        var table = new InputTable(all, account);
        var (id, texts) = table.HasHeader || table.Schema.IsByNumber ? ByName(table) : ByPosition(table);
        var (relevant, excluded) = (Lists("relevant"), Lists("excluded"));
        var position = table.Take("position", table.Free.Find(one => one.Name == Smart.Position), "in the file");
        var kept = SplitColumn.Rows(table, split);
        return
        [
            .. from i in Enumerable.Range(0, all.Count)
               let text = texts.Find(column => column.Values[i] is not null)?.Text(i) ?? ""
               let key = id?.Text(i) ?? text
               select new Topic(
                   key != ""
                       ? key
                       : throw all[i].Place.Error("the query id is missing. Fill it in, or delete the row."),
                   text,
                   Ids(relevant?[i]),
                   Ids(excluded?[i]))
               {
                   Position = position?.Text(i),
                   IsOfOtherSplit = kept?[i] == false,
               },
        ];

        string[][]? Lists(string role) => table.Bind(role) is { } column ? IdList.Of(column, documents) : null;

        static string[] Ids(string[]? ids) => ids is null or ["N/A"] ? [] : ids;
    }

    /// <summary>The text is in the first of several columns that a record has.</summary>
    static (InputColumn? Id, List<InputColumn> Texts) ByName(InputTable table)
    {
        var ids = table.Candidates("id");
        var id = table.Named("id") ?? table.Take(
            "id",
            ids.Find(one => one.IsUnique) ?? ids.Find(one => one.Key != "topic")
                ?? table.Free.Find(one => one.IsUnique && one.Words == 0 && !one.Name.StartsWith('_') && one.Key != ""
                    && !table.Schema.Knows(one.Name)),
            "each row has its own value");
        var others = table.Candidates("text").Skip(1).Where(one => !one.IsNested);
        var text = table.Bind("text");
        if (text is null && id?.Words > 0 && table.Free.TrueForAll(one => one.Words == 0))
            return (null, [id]);
        var wordy = table.Free.FindAll(
            one => one.Words >= 1 && 2 * one.Distinct > one.Filled.Count && !table.Schema.Knows(one.Name));
        text ??= wordy switch
        {
            [] => throw table.Lacks("text"),
            [var only] => table.Take("text", only, "the only column with words"),
            _ => throw table.Undecided("text", wordy),
        };
        return (id, [text, .. others]);
    }

    static (InputColumn? Id, List<InputColumn> Texts) ByPosition(InputTable table)
    {
        const string Why = "by its position";
        var all = table.Columns;
        if (all is [var only])
            return (null, [table.Take("text", only, Why)]);

        // pandas puts its index before the id.
        var at = Math.Max(1, all.Count == 2 ? 1 : all.FindIndex(1, one => one.Words >= 1));
        if (all.Count > 2 || !Header.HasDigit(all[0].Text(0) + all[1].Text(0)) || all[0].Text(0).Contains(' '))
        {
            table.Account.Warn(
                $"{table.Rows[0].Place}: no header was found, so the columns are read as id {at}, text {at + 1}.");
        }
        return (table.Take("id", all[at - 1], Why), [table.Take("text", all[at], Why)]);
    }
}
