namespace RankEvolve.Data.Formats;

/// <summary>How a table's rows become judgments.</summary>
sealed record JudgmentPlan(
    FilePlan File, IReadOnlyList<Row> Rows, QueryColumns Query, InputColumn Document, GradeColumns Grades)
{
    /// <summary>The positions of the rows that are of the split, and rated.</summary>
    public required IReadOnlyList<int> Used { get; init; }

    /// <summary>The ids in a cell of <see cref="Document"/>.</summary>
    public required Func<object?, string[]> IdsOf { get; init; }

    /// <summary>Whether such a cell is a list, and so may be empty.</summary>
    public bool IsList { get; init; }

    /// <summary>Whether the rows for one query and document are several raters'.</summary>
    public bool IsMean { get; init; }

    /// <summary>The corpus's column that has the judged ids, if it is not the one that its names suggest.</summary>
    public string? IdColumn { get; init; }

    public Qrels Read(QueryNames queries, GradeScale scale, Action<string> warn)
    {
        var tally = new GradeTally(Grades, scale, IsMean);
        foreach (var at in Used)
        {
            var row = Rows[at];
            var ids = IdsOf(Document.Values[at]);
            if (ids.Length == 0 && Document.Values[at] is not string[] && !IsList)
                throw row.Missing("document id");

            // RRE gives several wordings of a query the same judgments.
            if (Query.Id is null && Query.Text!.Values[at] is string[] wordings)
            {
                foreach (var words in wordings.DistinctBy(queries.Resolve))
                    tally.Add(queries.Resolve(words), words, ids, row, at);
                continue;
            }

            // A log has an id for each search, and many searches have the same words.
            var id = Query.Of(at, queries);
            tally.Add(Grades.Clicks is null ? id : queries.FirstLike(id), Query.Text?.Text(at) ?? "", ids, row, at);
        }
        var qrels = tally.Finish(File.File, warn);
        return qrels.Grades.Count > 0 ? qrels : throw Empty(File.File);
    }

    public static InputException Empty(string file) =>
        new($"{file} holds no judgments. Give each a row: query, document, grade.");
}
