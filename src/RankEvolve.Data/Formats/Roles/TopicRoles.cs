namespace RankEvolve.Data.Formats;

/// <summary>Infers how a file of queries is read.</summary>
static class TopicRoles
{
    /// <summary>Null if it has no rows.</summary>
    public static TopicPlan? Infer(IEnumerable<Row> rows, FileAccount account, string? split, KnownIds? documents)
    {
        if (rows.ToList() is not [_, ..] all)
            return null;
        var table = new InputTable(WithNumbersApart(all), account);
        var kept = SplitColumn.Rows(table, split);
        var (id, texts) = table.HasHeader || table.Schema.IsByNumber ? ByName(table) : ByPosition(table);
        var (relevant, excluded) = (Lists("relevant"), Lists("excluded"));
        var position = table.Take("position", table.Free.Find(one => one.Name == Smart.Position), "in the file");
        return new TopicPlan(table.Plan, all, id, texts)
        {
            Relevant = relevant,
            Excluded = excluded,
            Position = position,
            Kept = kept,
        };

        Func<int, string[]> Lists(string role)
        {
            if (table.Bind(role) is not { } column)
                return _ => [];
            var idsOf = CellList.OfIds(table, column, documents, isPlural: true);
            return row => idsOf(column.Values[row]) is var ids and not ["N/A"] ? ids : [];
        }
    }

    /// <summary>Lines such as "7 large mug" or "7:large mug" have an id and a text.</summary>
    static List<Row> WithNumbersApart(List<Row> rows)
    {
        if (rows is not [{ Names: ["1"] }, _, ..])
            return rows;
        var lines = rows.ConvertAll(row => Row.Text(row.Values[0]).Split([' ', ':'], 2));
        return lines.TrueForAll(parts => parts is [[.., >= '0' and <= '9'], _])
            && lines.DistinctBy(parts => parts[0]).Count() == lines.Count
            ? [.. rows.Zip(lines, (row, parts) => new Row(row.Place, ["id", "text"], parts))]
            : rows;
    }

    /// <summary>The text is in the first of several columns that a record has.</summary>
    static (InputColumn? Id, List<InputColumn> Texts) ByName(InputTable table)
    {
        var id = table.Named("id") ?? table.Take("id", Id(table), "each row has its own value");
        var others = table.Candidates("text").Skip(1).Where(one => !one.IsNested).ToList();
        var text = table.Bind("text");
        if (text is null && id?.Words > 0 && table.Free.TrueForAll(one => one.Words == 0))
            return (null, [id]);
        if (text?.Key == "text" && others.Find(one => one.Key is "query" or "question") is { } rival)
        {
            table.Warn($"{table.File}: the words to search for are {Place.Quote(text.Name)}, and not "
                + $"{Place.Quote(rival.Name)}. {FilePlan.SeeInspect}");
        }
        var wordy = Unknown(table).FindAll(one => one.Words >= 1 && 2 * one.Distinct > one.Filled.Count);
        text ??= wordy switch
        {
            [] => throw table.Lacks("text"),
            [var only] => table.Take("text", only, "the only column with words"),
            _ => throw table.Undecided("text", wordy),
        };
        return (id, [text, .. others]);
    }

    static InputColumn? Id(InputTable table)
    {
        var named = table.Candidates("id");
        if (named is [{ Key: "queryid" or "qid" } plain, ..])
            return plain;
        var unique = named.Prefer(one => !one.IsNested).FindAll(one => one.IsUnique);

        // A row's number may be some other query's id.
        if (unique is [{ Key: "num" or "number" } count, { Key: "id" } id, ..]
            && !count.Filled.SequenceEqual(id.Filled) && count.Filled.Intersect(id.Filled).Any())
        {
            throw table.Undecided("id", [count, id]);
        }
        return unique.FirstOrDefault() ?? named.Find(one => one.Key != "topic")
            ?? Unknown(table).Find(one => one is { IsUnique: true, Words: 0, Key: not "", Name: not ['_', ..] });
    }

    static List<InputColumn> Unknown(InputTable table) => table.Free.FindAll(one => !table.Schema.Knows(one.Name));

    static (InputColumn? Id, List<InputColumn> Texts) ByPosition(InputTable table)
    {
        const string Why = "by its position";
        var all = table.Columns;
        if (all is [var only])
            return (null, [table.Take("text", only, Why)]);

        // Words before a number have their id or their count beside them.
        if (all is [{ Words: >= 1 } words, { IsNumeric: true } number])
        {
            var id = number.Distinct == number.Filled.Count ? number : null;
            return (table.Take("id", id, Why), [table.Take("text", words, Why)]);
        }

        if (all.Count == 0)
            throw table.Lacks("text");

        // pandas puts its index before the id.
        var at = Math.Max(1, all.Count == 2 ? 1 : all.FindIndex(1, one => one.Words >= 1));
        if (all.Count > 2 || !Header.HasDigit(all[0].Text(0) + all[1].Text(0)) || all[0].Text(0).Contains(' '))
        {
            table.Warn(
                $"{table.Rows[0].Place}: no header was found, so the columns are read as id {at}, text {at + 1}.");
        }
        return (table.Take("id", all[at - 1], Why), [table.Take("text", all[at], Why)]);
    }
}
