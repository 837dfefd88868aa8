namespace RankEvolve.Data.Formats;

/// <summary>Infers how judgments are read, with the queries and the documents as evidence.</summary>
/// <param name="Queries">Those that are known.</param>
/// <param name="Documents">Null if there is no file of them.</param>
/// <param name="Scale">What each word or number is worth.</param>
/// <param name="Split">The split to keep, if a column gives one.</param>
sealed record JudgmentRoles(QueryNames Queries, KnownIds? Documents, GradeScale Scale, string? Split = null)
{
    sealed record Binding(QueryColumns Query, InputColumn Document, GradeColumns Grades, string? IdColumn = null);

    public JudgmentPlan Infer(IEnumerable<Row> rows, FileAccount account)
    {
        var held = WithoutTotal(Hold(rows), account);
        var table = held.Count > 0 ? new InputTable(held, account) : throw JudgmentPlan.Empty(account.File);
        var kept = SplitColumn.Rows(table, Split);
        var (query, document, grades, idColumn) = Bind(table);
        var isMean = IsMean(table, document, grades);
        var isList = document.Key.EndsWith('s') || document.Key is "relevant" or "expected";

        var used = Enumerable.Range(0, held.Count).Where(at => kept?[at] != false).ToList();
        var unrated = used.RemoveAll(at => IsUnrated(held[at], document, grades, at));
        if (unrated > 0)
            table.Skip($"{unrated:N0} {(unrated == 1 ? "row" : "rows")} that nobody rated", warn: true);
        return new JudgmentPlan(table.Plan, held, query, document, grades)
        {
            Used = used,
            IdsOf = CellList.OfIds(table, document, Documents, isList),
            IsList = isList,
            IsMean = isMean,
            IdColumn = idColumn,
        };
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
    static List<Row> WithoutTotal(List<Row> rows, FileAccount account)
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

    Binding Bind(InputTable table)
    {
        if (!table.HasHeader && !table.Schema.IsByNumber)
        {
            var (id, judged, grade) = HeaderlessJudgments.Choose(table, Queries, Documents);
            return new Binding(id, judged, new GradeColumns(grade is null ? [] : [grade]));
        }
        var query = QueryColumns.ByName(table, Queries);
        var (document, idColumn) = DocumentColumn.Choose(table, Documents);
        query = query?.WithWords(table, Queries, document) ?? QueryColumns.ByValues(table, Queries);
        return new Binding(query, document, GradeColumns.Choose(table, Scale, query.Id ?? query.Text!), idColumn);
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
}
