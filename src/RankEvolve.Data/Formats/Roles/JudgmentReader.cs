namespace RankEvolve.Data.Formats;

/// <summary>Finds the roles of judgments' columns, with queries and documents as evidence, and reads them.</summary>
sealed class JudgmentReader(FileAccount account)
{
    public IReadOnlyList<Topic> Topics { get; init; } = [];

    public KnownIds? Documents { get; init; }

    /// <summary>What each word or number is worth, if not what it says.</summary>
    public IReadOnlyDictionary<string, double>? Grades { get; init; }

    /// <summary>The split to keep, if a column gives one.</summary>
    public string? Split { get; init; }

    sealed record Binding(QueryColumns Query, InputColumn Document, GradeColumns Grades, string? IdColumn = null);

    public Qrels Read(IEnumerable<Row> rows)
    {
        var table = WithoutTotal(Hold(rows)) is [_, ..] all ? new InputTable(all, account) : throw Empty();
        var (queries, scale) = (new QueryNames(Topics), new GradeScale(Grades));
        var kept = SplitColumn.Rows(table, Split);
        var (query, document, grades, idColumn) = Bind(table, queries, scale);
        var tally = new GradeTally(new Qrels { IdColumn = idColumn }, grades, scale, IsMean(table, document, grades));
        var isList = document.Key.EndsWith('s') || document.Key is "relevant" or "expected";
        var idsOf = CellList.OfIds(table, document, Documents, isList);
        var unrated = 0;
        for (var i = 0; i < table.Rows.Count; i++)
        {
            var row = table.Rows[i];
            if (kept?[i] == false)
                continue;
            if (IsUnrated(row, document, grades, i))
            {
                unrated++;
                continue;
            }
            var ids = idsOf(document.Values[i]);
            if (ids.Length == 0 && document.Values[i] is not string[] && !isList)
                throw row.Missing("document id");

            // RRE gives several wordings of a query the same judgments.
            if (query is { Id: null, Text: { } text } && text.Values[i] is string[] wordings)
            {
                foreach (var words in wordings.DistinctBy(queries.Resolve))
                    tally.Add(queries.Resolve(words), words, ids, row, i);
                continue;
            }

            // A log has an id for each search, and many searches have the same words.
            var id = query.Of(i, queries);
            tally.Add(grades.Clicks is null ? id : queries.FirstLike(id), query.Text?.Text(i) ?? "", ids, row, i);
        }
        if (unrated > 0)
            account.Skip($"{unrated:N0} {(unrated == 1 ? "row" : "rows")} that nobody rated", warn: true);
        return tally.Finish(account) is { Grades.Count: > 0 } qrels ? qrels : throw Empty();
    }

    // Most cells repeat the one above, and holding each of them costs more than reading it.
    static List<Row> Hold(IEnumerable<Row> rows)
    {
        var (held, above) = (new List<Row>(), Array.Empty<object?>());
        foreach (var row in rows)
        {
            for (var at = 0; at < Math.Min(above.Length, row.Values.Length); at++)
            {
                if (row.Values[at] is string cell && cell.Equals(above[at] as string, StringComparison.Ordinal))
                    row.Values[at] = above[at];
            }
            held.Add(row);
            above = row.Values;
        }
        return held;
    }

    // A spreadsheet sums the ids too, or leaves their cell empty.
    List<Row> WithoutTotal(List<Row> rows)
    {
        if (rows is [.., var before, { Values: ["Total" or "TOTAL" or "Grand Total", var second, ..] } last]
            && !Equals(before.Values[0], last.Values[0]) && (Row.Text(second) == "" || IsSum(Row.Text(second))))
        {
            account.Skip($"the total in {last.Place.Unit} {last.Place.Number}", warn: true);
            rows.RemoveAt(rows.Count - 1);
        }
        return rows;

        bool IsSum(string cell) =>
            Row.Number(cell) == rows.SkipLast(1).Sum(row => Row.Number(Row.Text(row.Values.ElementAtOrDefault(1))));
    }

    Binding Bind(InputTable table, QueryNames queries, GradeScale scale)
    {
        if (!table.HasHeader && !table.Schema.IsByNumber)
        {
            var (id, judged, grade) = HeaderlessJudgments.Choose(table, queries, Documents);
            return new Binding(id, judged, new GradeColumns(grade is null ? [] : [grade]));
        }
        var query = QueryColumns.ByName(table, queries);
        var (document, idColumn) = DocumentColumn.Choose(table, Documents);
        query = query?.WithWords(table, queries, document) ?? QueryColumns.ByValues(table, queries);
        return new Binding(query, document, GradeColumns.Choose(table, scale, query.Id ?? query.Text!), idColumn);
    }

    // Ratings nested under their document are one for each rater, whether or not they say whose.
    static bool IsMean(InputTable table, InputColumn document, GradeColumns grades)
    {
        if (grades.Grades is not [var grade, ..])
            return false;
        var rater = table.Bind("rater") ?? table.Take("rater", table.Free.Find(GradeNames.SaysWho), InputTable.ByName);
        return rater is not null || grade.Depth > document.Depth;
    }

    /// <summary>
    /// A null says so, and so does a blank grade where raters have columns, or in Quepid's exports. Any other value
    /// that is missing is a mistake.
    /// </summary>
    static bool IsUnrated(Row row, InputColumn document, GradeColumns grades, int at)
    {
        if (document.Values[at] is null && (document.IsNested || row.Names.Contains(document.Name)))
            return true;
        if (grades.Grades is not [var first, ..])
            return false;
        for (var rater = 0; rater < grades.Grades.Count; rater++)
        {
            if (grades.Grades[rater].Text(at) != "")
                return false;
        }
        return grades.Grades.Count > 1 || first.IsNested || Quepid.IsExport(row.Names)
            || (first.Values[at] is not string && row.Names.Contains(first.Name));
    }

    InputException Empty() => new($"{account.File} holds no judgments. Give each a row: query, document, grade.");
}
