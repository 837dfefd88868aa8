namespace RankEvolve.Evaluation.Formats;

/// <summary>
/// Finds the roles of judgments' columns, with the queries and documents as evidence, and reads them.
/// </summary>
sealed class JudgmentReader(FileAccount account)
{
    public IReadOnlyList<Topic> Topics { get; init; } = [];

    public KnownIds? Documents { get; init; }

    /// <summary>What each word or number is worth, if not what it says.</summary>
    public IReadOnlyDictionary<string, double>? Grades { get; init; }

    /// <summary>The split to keep, if a column gives one.</summary>
    public string? Split { get; init; }

    public Qrels Read(IEnumerable<Row> rows)
    {
        var table = rows.ToList() is [_, ..] all ? new InputTable(all, account) : throw Empty();
        var (queries, scale) = (new QueryNames(Topics), new GradeScale(Grades));
        var (query, document, grades, idColumn) = Bind(table, queries, scale);
        var kept = SplitColumn.Rows(table, Split);

        // Ratings nested under their document are one for each rater, whether or not they say whose.
        var isMean = table.Bind("rater") is not null
            || (grades.Grades is [var nested] && nested.Name.Count(c => c == '.') > document.Name.Count(c => c == '.'));
        var tally = new GradeTally(new Qrels { IdColumn = idColumn }, isMean);
        var lists = document.Key.EndsWith('s') ? IdList.Of(document, Documents) : null;
        var unrated = 0;
        foreach (var (i, row) in table.Rows.Index().Where(one => kept?[one.Index] != false))
        {
            var ids = lists?[i]
                ?? (document.Values[i] is string cell && cell.Contains(',')
                    ? IdList.Of(cell)
                    : Row.List(document.Values[i]));
            if (document.Values[i] is null && (row.Names.Contains(document.Name) || document.IsNested)
                || IsUnrated(table, grades, i))
            {
                unrated++;
                continue;
            }
            if (ids.Length == 0 && document.Values[i] is not string[] && lists is null)
                throw Missing(row, "document id");

            // RRE gives several wordings of a query the same judgments.
            var asked = query is { Id: null, Text: { } text } && text.Values[i] is string[] wordings
                ? wordings.Select(words => (Id: queries.Resolve(words), Text: words))
                : [(query.Of(i, queries), query.Text?.Text(i) ?? "")];
            foreach (var (id, words) in asked)
            {
                if (words != "")
                    tally.Qrels.Texts.TryAdd(id, words);
                foreach (var (at, judged) in ids.Index())
                    Add(tally, row, id == "" ? throw Missing(row, "query") : id, judged, i, ids.Length > 1 ? at : null);
            }
        }
        if (unrated > 0)
            account.Skip($"{unrated:N0} {(unrated == 1 ? "row" : "rows")} that nobody rated", warn: true);
        return tally.Finish(account) is { Grades.Count: > 0 } qrels ? qrels : throw Empty();

        void Add(GradeTally tally, Row row, string id, string judged, int i, int? item)
        {
            if (grades.Clicks is { } clicks)
            {
                tally.AddClicks(id, judged, Count(clicks), grades.Impressions is { } shown ? Count(shown) : null);
                return;
            }
            var (sum, count) = (0.0, 0);
            foreach (var column in grades.Grades)
            {
                // A list of grades goes with a list of documents, or else is several raters'.
                var written = Row.List(column.Values[i]);
                foreach (var one in item is { } at && written.Length > 1
                    ? [written.ElementAtOrDefault(at) ?? throw Missing(row, "grade")]
                    : written)
                {
                    (sum, count) = (sum + scale.Of(one, column, row.Place), count + 1);
                }
            }
            tally.Add(id, judged, grades.Grades.Count == 0 ? 1 : count > 0
                ? sum / count
                : throw Missing(row, "grade"), row.Place);

            double Count(InputColumn column) => column.Text(i) is var text && text == "" ? 0
                : (GradeScale.Word(text) ?? Row.Number(text)) is >= 0 and < 1e15 and var number ? number
                : throw row.Place.Error(
                    $"{Place.Quote(column.Name)} is {Place.Quote(text)}. Write a count, such as 1200.");
        }
    }

    (QueryColumns, InputColumn Document, GradeColumns, string? IdColumn) Bind(
        InputTable table, QueryNames queries, GradeScale scale)
    {
        if (!table.HasHeader && !table.Schema.IsByNumber)
        {
            var (id, judged, grade) = HeaderlessJudgments.Choose(table, queries, Documents);
            return (new QueryColumns(id, null), judged, new GradeColumns(grade is null ? [] : [grade]), null);
        }
        var query = QueryColumns.ByName(table, queries);
        var (document, idColumn) = DocumentColumn.Choose(table, Documents);
        query ??= QueryColumns.ByValues(table, queries);
        return (query, document, table.HasHeader || table.Schema.Named.ContainsKey("grade")
            ? GradeColumns.Choose(table, scale)
            : new GradeColumns([]), idColumn);
    }

    /// <summary>
    /// A null grade says so, and so does a blank one where raters have columns, or in Quepid's export. Any other
    /// grade that is missing is a mistake.
    /// </summary>
    static bool IsUnrated(InputTable table, GradeColumns grades, int row)
    {
        var names = table.Rows[row].Names;
        return grades.Grades is [var first, ..] && grades.Grades.All(column => column.Text(row) == "")
            && (grades.Grades.Count > 1 || first.IsNested || names is ["query", "docid", ..]
                || (first.Values[row] is not string && names.Contains(first.Name)));
    }

    static InputException Missing(Row row, string what) =>
        row.Place.Error($"the {what} is missing. Fill it in, or delete the row.");

    InputException Empty() => new($"{account.File} holds no judgments. Give each a row: query, document, grade.");
}
