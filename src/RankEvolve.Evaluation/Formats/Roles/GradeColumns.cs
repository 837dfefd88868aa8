namespace RankEvolve.Evaluation.Formats;

/// <summary>The columns of judgments that say how relevant. With none, every row has the grade 1.</summary>
/// <param name="Grades">One, or one for each rater.</param>
/// <param name="Clicks">Counts only where there is no grade.</param>
/// <param name="Impressions">How often the document was shown.</param>
sealed record GradeColumns(
    IReadOnlyList<InputColumn> Grades, InputColumn? Clicks = null, InputColumn? Impressions = null)
{
    static readonly string[] PlainNames = ["relevance", "grade", "rel"];
    static readonly string[] RaterWords = ["rater", "judge", "annotator", "assessor", "reviewer"];

    static readonly string[] OtherNames =
    [
        "", "rank", "position", "pos", "page", "iteration", "iter", "q0", "round", "index", "row", "unnamed0", "order",
        "date", "time", "timestamp", "year", "source", "type", "category", "class", "locale", "language", "lang",
        "notes", "note", "comment", "comments", "explanation", "title", "name", "price", "unrateable", "judgelater",
    ];

    public static bool IsGradeName(InputColumn column) => Schema.Judgments["grade"].Names.Contains(column.Key)
        || column.EndsWith("label", "grade", "relevance", "relevancy", "rating", "judgment", "judgement", "score");

    /// <summary>Whether its name says that it is something else.</summary>
    public static bool IsNoGrade(InputColumn column) =>
        OtherNames.Contains(column.Key) || SplitColumn.IsName(column.Name)
        || column.EndsWith("id", "version", "title", "name", "locale", "class", "type", "category", "date")
        || Schema.Judgments["rater"].Names.Contains(column.Key);

    public static GradeColumns Choose(InputTable table, GradeScale scale)
    {
        if (table.Named("grade") is { } named)
            return new GradeColumns(
                table.Schema.Named["grade"].Contains('+') ? [.. named.Name.Split('+').Select(table.At)] : [named]);
        if (table.Schema.Named.ContainsKey("grade"))
            return new GradeColumns([]);
        if (!table.Schema.Named.ContainsKey("clicks") && ByName(table, scale) is { } grade)
            return new GradeColumns([grade]);
        if (table.Bind("clicks") is { } clicks)
        {
            var shown = table.Bind("impressions");
            table.Account.Warn($"{table.Account.File}: the grade is {Place.Quote(clicks.Name)}"
                + $"{(shown is null ? "" : $" divided by {Place.Quote(shown.Name)}")}, "
                + "summed for each query and document.");
            return new GradeColumns([], clicks, shown);
        }
        return new GradeColumns(ByValues(table, scale));
    }

    static InputColumn? ByName(InputTable table, GradeScale scale)
    {
        var usual = table.Candidates("grade").FindAll(one => one.Filled.Count > 0 || !one.IsNested);
        var named = usual.Union(table.Free.Where(one => IsGradeName(one) && one.Filled.Count > 0)).ToList();
        if (named.Count > 1 && usual.Count == 0 && named.TrueForAll(IsOneRaters))
            return null;
        if (named is not [var first, _, ..])
            return table.Take("grade", named.FirstOrDefault(), InputTable.ByName);

        var (chosen, why) = named.FindAll(scale.Covers) is [var covered]
            ? (covered, "its values are the dataset's grades")
            : PlainNames.Contains(first.Key) ? (first, InputTable.ByName)
            : (OnlyScale(), "its values are a scale");
        table.Account.Warn($"{table.Account.File}: the grade is {Place.Quote(chosen.Name)}, and not "
            + $"{InputColumn.List(named.Where(other => other != chosen), " or ")}. {FileAccount.SeeInspect}");
        return table.Take("grade", chosen, why);

        // An engine's score has many values, and a grade in words beside one in numbers says the same.
        InputColumn OnlyScale()
        {
            var scales = named.FindAll(one => one.IsScale) is [_, ..] some ? some : named;
            scales = scales.FindAll(usual.Contains) is [_, ..] likelier && likelier.Exists(one => one.Key != "score")
                ? likelier
                : scales;
            scales = scales.FindAll(one => one.IsNumeric) is [var number]
                && scales.TrueForAll(one => Follows(one, number)) ? [number] : scales;
            return scales.TrueForAll(one => one.Filled.SequenceEqual(scales[0].Filled))
                ? scales[0]
                : throw table.Undecided("grade", scales);
        }
    }

    static List<InputColumn> ByValues(InputTable table, GradeScale scale)
    {
        var free = table.Free.FindAll(one => !IsNoGrade(one) && one.Filled.Count > 0);
        var grades = free.FindAll(one => scale.Covers(one) || (one.IsScale && !one.IsRowNumber
            && one.Filled.TrueForAll(text => Row.IsNumber(text) || GradeScale.Word(text) is not null)));

        // Quepid calls each rater's column by their name.
        var isBook = table.Rows[0].Names is ["query", "docid", ..] && grades.Count == free.Count;
        if (grades.Count > 1 && (isBook || grades.TrueForAll(IsOneRaters)))
        {
            table.Account.Warn($"{table.Account.File}: the grade is the mean of {InputColumn.List(grades)}.");
            return grades.ConvertAll(one => table.Take("grade", one, "one rater's grades"));
        }
        grades.RemoveAll(one => one.Distinct == 1 && one.Filled[0] != "0" && !scale.Covers(one) && free.Count > 1);
        if (grades is [var only])
        {
            table.Account.Warn($"{table.Account.File}: {Place.Quote(only.Name)} is taken for the grade, by its values. "
                + $"If every row is relevant, say judgments: columns: grade: {Schema.NoColumn} in a configuration.");
            return [table.Take("grade", only, "its values are a scale")];
        }

        var doubtful = grades.Count > 0 ? grades : free.FindAll(one => one.IsNumeric
            ? one.Filled.Exists(text => Row.Number(text) <= 0) && !one.IsRowNumber
            : one.IsScale && one.Distinct is > 1 and <= 5 && one.Distinct < one.Filled.Count);
        if (doubtful.Count > 0)
        {
            throw table.Error(
                $"{InputColumn.List(doubtful, " or ")} may be the grade. Name it in a configuration, under "
                + $"judgments: columns: grade, or write {Schema.NoColumn} there if every row is relevant.");
        }
        if (table.Free.FindAll(one => one.Key != "") is [_, ..] unused)
            table.Account.Warn(
                $"{table.Account.File}: every row is relevant, as none of {InputColumn.List(unused)} is a grade.");
        return [];
    }

    static bool IsOneRaters(InputColumn column) => RaterWords.Any(column.Key.Contains)
        || (column.Key is [.., >= '0' and <= '9'] && Schema.Judgments["grade"].Names.Any(column.Key.StartsWith));

    static bool Follows(InputColumn one, InputColumn other) =>
        one.Filled.Zip(other.Filled).Distinct().Count() == Math.Max(one.Distinct, other.Distinct);
}
