namespace RankEvolve.Data.Formats;

/// <summary>The columns of judgments that say which query each is for. There is at least one.</summary>
sealed record QueryColumns(InputColumn? Id, InputColumn? Text)
{
    /// <summary>These may be a category or a row's number.</summary>
    public static string[] LooseNames { get; } = ["topic", "num", "number"];

    /// <summary>Null if no name tells.</summary>
    public static QueryColumns? ByName(InputTable table, QueryNames queries)
    {
        // "query" may hold an id, beside the words.
        if (queries.IsEmpty && table.Candidates("query") is [] && !table.Schema.Named.ContainsKey("query")
            && table.Candidates("text") is [var code, ..] && code.Filled.TrueForAll(Header.IsCode))
        {
            return new QueryColumns(table.Take("query", code, "its values are ids"), table.Bind("text"));
        }
        var text = table.Bind("text");
        if (table.Named("query") is { } named)
            return new QueryColumns(named, text).Checked(table, queries);
        if (table.Candidates("query").MaxBy(queries.Share) is not { } id)
            return text is null ? null : new QueryColumns(null, text);

        if (text is not null && queries.Share(id) < 0.5 && Doubt(table, id, text, queries) is { } doubt)
        {
            table.Warn($"{table.File}: {Place.Quote(id.Name)} is not taken for the query's id, "
                + $"because {doubt}. Queries are told apart by {Place.Quote(text.Name)}.");
            return new QueryColumns(null, text);
        }
        return new QueryColumns(table.Take("query", id, InputTable.ByName), text).Checked(table, queries);
    }

    /// <summary>The column whose values are known queries, or else the only one with words.</summary>
    public static QueryColumns ByValues(InputTable table, QueryNames queries)
    {
        if (table.Free.MaxBy(queries.Share) is { } best && queries.Share(best) >= 0.5)
        {
            var chosen = table.Free.Where(one => queries.Share(one) == queries.Share(best))
                .MaxBy(one => (one.Distinct, one.Words))!;
            return new QueryColumns(table.Take("query", chosen, "its values name queries"), null);
        }
        var wordy = Wordy(table);
        return wordy switch
        {
            [] => throw table.Lacks("query"),
            [var only] => new QueryColumns(null, table.Take("text", only, "the only column with words")),
            _ => throw table.Undecided("text", wordy),
        };
    }

    /// <summary>Where no file has the queries, their words may be in a column with no usual name.</summary>
    public QueryColumns WithWords(InputTable table, QueryNames queries, InputColumn document)
    {
        if (Id is null || Text is not null || !queries.IsEmpty || table.Schema.Named.ContainsKey("text"))
            return this;
        var wordy = Wordy(table).FindAll(one => one.Distinct >= Id.Distinct && one.Distinct < document.Distinct);
        if (Id.Words == 0 && wordy.FindAll(one => Clash(Id, one) is null) is [var words])
            return this with { Text = table.Take("text", words, "each query has its own words there") };
        return LooseNames.Contains(Id.Key) && wordy.Find(one => Clash(one, Id) is null) is { } rival
            ? throw table.Undecided("text", [Id, rival])
            : this;
    }

    /// <summary>The id under which a row's query is scored, or "" if it names none.</summary>
    public string Of(int row, QueryNames queries)
    {
        var (id, text) = (Id?.Text(row) ?? "", Text?.Text(row) ?? "");
        if (id == "")
            return text == "" ? "" : queries.Resolve(text);

        // A column called "topic" may hold the words themselves.
        return Text is null && !Header.HasDigit(id) ? queries.Resolve(id) : queries.ResolveId(id);
    }

    static List<InputColumn> Wordy(InputTable table) => table.Free.FindAll(one => one.Words >= 1
        && !GradeNames.IsGrade(one) && !GradeNames.IsOther(one) && !GradeNames.IsDoubtful(one)
        && !one.Filled.TrueForAll(text => GradeScale.Word(text) is not null));

    static string? Doubt(InputTable table, InputColumn id, InputColumn text, QueryNames queries)
    {
        var isLoose = LooseNames.Contains(id.Key);
        if (isLoose && Clash(id, text) is var (_, first, second))
            return $"one value has both {Place.Quote(first)} and {Place.Quote(second)}";
        var isPerSearch = table.Candidates("clicks").Count > 0 || (id.IsUnique && 2 * text.Distinct <= id.Distinct);
        if ((isLoose || isPerSearch) && Clash(text, id) is not null)
            return "one query has several of its values";
        return queries.Share(text) >= 0.5 ? "the file of queries has other ids" : null;
    }

    /// <summary>The first row that gives a key a second value, with both values.</summary>
    static (int Row, string First, string Second)? Clash(InputColumn keys, InputColumn values)
    {
        var seen = new Dictionary<string, string>();
        for (var row = 0; row < keys.Values.Length; row++)
        {
            if (row > 0 && keys.Values[row] == keys.Values[row - 1] && values.Values[row] == values.Values[row - 1])
                continue;
            var (key, value) = (keys.Text(row), values.Text(row));
            if (key != "" && value != "" && !seen.TryAdd(key, value) && seen[key] != value
                && QueryNames.Canonical(CsvCell.Unguarded(seen[key])) != QueryNames.Canonical(CsvCell.Unguarded(value)))
            {
                return (row, seen[key], value);
            }
        }
        return null;
    }

    QueryColumns Checked(InputTable table, QueryNames queries)
    {
        if (Id is null || Text is null)
            return this;
        if (queries.Share(Id) < 0.5 && Clash(Id, Text) is var (row, first, second))
            throw Twofold(row, second, $"{Place.Quote(first)} above");

        // The two files may have numbered the same queries differently.
        foreach (var at in Enumerable.Range(0, queries.IsEmpty ? 0 : table.Rows.Count).DistinctBy(Id.Text))
        {
            if (queries.ById(Id.Text(at)) is { } id && queries.ByText(Text.Text(at)) is { } other
                && queries.FirstLike(id) != other)
            {
                throw Twofold(at, Text.Text(at), $"the file of queries calls that {Place.Quote(other)}");
            }
        }
        return this;

        InputException Twofold(int at, string words, string elsewhere) => new(
            $"{table.Rows[at].Place}: the query {Place.Quote(Id.Text(at))} is {Place.Quote(words)} here and "
            + $"{elsewhere}. Give each its own id, or go by the words alone with judgments: columns: query: "
            + $"{Schema.NoColumn}.")
        {
            Remedies = table.Plan.IsWholeDataset ? [] : [table.Naming(("query", Schema.NoColumn))],
        };
    }
}
