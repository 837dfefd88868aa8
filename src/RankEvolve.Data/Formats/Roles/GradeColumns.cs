namespace RankEvolve.Data.Formats;

/// <summary>The columns of judgments that say how relevant. With none, every row has the grade 1.</summary>
/// <param name="Grades">One, or one for each rater.</param>
/// <param name="Clicks">Counts only where there is no grade.</param>
/// <param name="Impressions">How often the document was shown.</param>
sealed record GradeColumns(
    IReadOnlyList<InputColumn> Grades, InputColumn? Clicks = null, InputColumn? Impressions = null)
{
    public static GradeColumns Choose(InputTable table, GradeScale scale, InputColumn query)
    {
        var named = table.Schema.Named;
        if (table.Named("grade") is { } given)
            return new(named["grade"].Contains('+') ? [.. given.Name.Split('+').Select(table.At)] : [given]);
        if (named.ContainsKey("grade") || !table.HasHeader)
            return new GradeColumns([]);
        if (!named.ContainsKey("clicks") && ByName(table, scale) is { } grade)
            return new GradeColumns([grade]);
        return ByClicks(table) ?? ByEvents(table) ?? new GradeColumns(ByValues(table, scale, query));
    }

    static InputColumn? ByName(InputTable table, GradeScale scale)
    {
        var usual = table.Candidates("grade").FindAll(one => one.Filled.Count > 0 || !one.IsNested);
        var named = usual.Union(table.Free.Where(one => GradeNames.IsGrade(one) && one.Filled.Count > 0)).ToList();
        if (usual.Exists(one => one is { IsNested: false, IsScale: true }))
            named.RemoveAll(one => one.IsNested);
        if (named.Count == 0 || (named.Count > 1 && usual.Count == 0 && named.TrueForAll(GradeNames.IsOneRaters)))
            return null;

        var (chosen, why) = named switch
        {
            [var only] => (only, InputTable.ByName),
            _ when named.FindAll(scale.Covers) is [var covered] => (covered, "its values are the dataset's grades"),
            [{ Key: "relevance" or "grade" or "rel" } plain, ..] => (plain, InputTable.ByName),
            _ => (OnlyScale(table, named, usual), "its values are a scale"),
        };

        // An engine's score has many values, and is never 0.
        var others = table.Free.FindAll(one => one != chosen);
        if (chosen is { IsNumeric: true, IsScale: false, HasZero: false })
        {
            if (others.FindAll(one => MayBeGrade(one) || scale.Covers(one)) is [_, ..] rivals)
                throw table.Undecided("grade", [chosen, .. rivals]);
            if (chosen.Key == "score" && others.Exists(one => one.Key == "rank"))
                throw table.Asks("a rank and a score are a run's, and no grade.", "grade", Remedy.Blank);
        }
        if (named.Union(table.Candidates("clicks")).Intersect(others).ToList() is [_, ..] passed)
        {
            table.Warn($"{table.File}: the grade is {Place.Quote(chosen.Name)}, and not "
                + $"{InputColumn.List(passed, " or ")}. {FilePlan.SeeInspect}");
        }
        return table.Take("grade", chosen, why);
    }

    static InputColumn OnlyScale(InputTable table, List<InputColumn> named, List<InputColumn> usual)
    {
        var scales = named.Prefer(one => one.IsScale);
        if (scales.Exists(one => usual.Contains(one) && one.Key != "score"))
            scales = scales.FindAll(usual.Contains);

        // A grade in words, or as yes and no, may stand beside the one that it was made from.
        var finest = scales.Prefer(one => one.IsNumeric).MaxBy(one => one.Distinct)!;
        return scales.TrueForAll(Agrees) ? finest : throw table.Undecided("grade", scales);

        bool Agrees(InputColumn one) => one.Filled.Zip(finest.Filled).Distinct().ToList() is var pairs
            && pairs.Count == finest.Distinct
            && (one.IsNumeric
                ? pairs.TrueForAll(pair => pair.First == pair.Second)
                    || (one.HasZero && one.Distinct == 2 && pairs.TrueForAll(HasZerosTogether))
                : one.Distinct == finest.Distinct || pairs.TrueForAll(HasZerosTogether));

        static bool HasZerosTogether((string One, string Other) pair) =>
            GradeScale.IsZero(pair.One) == GradeScale.IsZero(pair.Other);
    }

    static GradeColumns? ByClicks(InputTable table)
    {
        if ((table.Bind("clicks") ?? Count("clicks", "click")) is not { } clicks)
            return null;
        var shown = table.Bind("impressions") ?? Count("impressions", "impression");
        var divided = shown is null ? "" : $" divided by {Place.Quote(shown.Name)}";
        table.Warn($"{table.File}: the grade is {Place.Quote(clicks.Name)}{divided}, "
            + "summed for each query and document.");
        return new GradeColumns([], clicks, shown);

        InputColumn? Count(string role, string word)
        {
            var counts = table.Free.FindAll(one => one.Key.Contains(word) && one.IsNumeric && !GradeNames.IsOther(one));
            return counts is [var only] && !table.Schema.Named.ContainsKey(role)
                ? table.Take(role, only, InputTable.ByName)
                : null;
        }
    }

    /// <summary>A log, in which a column says whether each row is a click.</summary>
    static GradeColumns? ByEvents(InputTable table)
    {
        if (table.Free.Find(one => one.IsScale && one.Filled.Exists(UbiEvents.IsClick)) is not { } action)
            return null;
        table.Take("event", action, "its values are clicks and other events");
        var shown = action.Values.Select(Row.Text).Any(UbiEvents.IsImpression) ? Count(UbiEvents.IsImpression) : null;
        table.Warn($"{table.File}: the grade is the number of clicks in {Place.Quote(action.Name)}"
            + $"{(shown is null ? "" : ", divided by that of impressions")}.");
        return new GradeColumns([], Count(UbiEvents.IsClick), shown);

        InputColumn Count(Func<string, bool> counts) =>
            new(action.Name, [.. action.Values.Select(value => counts(Row.Text(value)) ? "1" : "0")]);
    }

    static List<InputColumn> ByValues(InputTable table, GradeScale scale, InputColumn query)
    {
        var filled = table.Free.FindAll(one => one.Filled.Count > 0);
        if (Quepid.IsBook(table) && filled.Count > 0 && filled.TrueForAll(IsMostlyGraded))
            return Mean(table, filled);
        Quepid.RefuseSnapshot(table);

        // pandas leaves its index unnamed.
        var free = filled.FindAll(one => !GradeNames.IsOther(one) && !(one == table.Columns[0] && one.Key == ""));
        free.RemoveAll(one => DescribesQuery(one, query) && !scale.Covers(one) && !GradeNames.IsOpinion(one));
        var grades = free.FindAll(one => scale.Covers(one)
            || (IsGraded(one) && !one.IsRowNumber && !GradeNames.IsDoubtful(one)));
        if (grades.Count > 1 && grades.TrueForAll(GradeNames.IsOneRaters))
            return Mean(table, grades);
        grades.RemoveAll(one => one.Distinct == 1 && !one.HasZero && !scale.Covers(one) && free.Count > 1);
        if (grades is [var only])
        {
            table.Warn($"{table.File}: {Place.Quote(only.Name)} is taken for the grade, by its values. "
                + $"If every row is relevant, say judgments: columns: grade: {Schema.NoColumn} in a configuration.");
            return [table.Take("grade", only, "its values are a scale")];
        }

        if ((grades.Count > 0 ? grades : free.FindAll(IsSuspect)) is [_, ..] doubtful)
        {
            var columns = doubtful.Take(3).Select(one => one.Name).Append(Schema.NoColumn);
            throw table.Error(
                $"{InputColumn.List(doubtful, " or ")} may be the grade. Name it in a configuration, "
                + $"under judgments: columns: grade, or write {Schema.NoColumn} there if every row is relevant. "
                + "Words need a scale, under grades.",
                columns.Select(column => table.Naming(("grade", column))));
        }
        if (table.Free.FindAll(one => one.Key != "") is [_, ..] unused)
        {
            table.Warn(
                $"{table.File}: every row is relevant, as none of {InputColumn.List(unused)} is a grade.");
        }
        return [];
    }

    static List<InputColumn> Mean(InputTable table, List<InputColumn> raters)
    {
        table.Warn($"{table.File}: the grade is the mean of {InputColumn.List(raters)}.");
        return raters.ConvertAll(one => table.Take("grade", one, "one rater's grades"));
    }

    /// <summary>Whether it has a few grades, one of which says not relevant, and no name that rules it out.</summary>
    public static bool MayBeGrade(InputColumn column) =>
        IsGraded(column) && column is { HasZero: true, Distinct: > 1, IsRowNumber: false }
            && !GradeNames.IsOther(column);

    // Such as its difficulty. With one row to a query, only words that are no grades tell.
    static bool DescribesQuery(InputColumn column, InputColumn query) =>
        column.Filled.Count == query.Filled.Count
        && query.Filled.Zip(column.Filled).Distinct().Count() == query.Distinct
        && (query.Distinct < query.Filled.Count || !(column.IsNumeric || column.HasZero));

    static bool IsGraded(InputColumn column) => column.IsScale && IsMostlyGraded(column);

    // A stray "n/a" must be an error at its line, and not hide its column.
    static bool IsMostlyGraded(InputColumn column) => 2 * column.Filled.Count(text =>
        double.IsFinite(GradeScale.Number(text)) || GradeScale.Word(text) is not null) > column.Filled.Count;

    // A number that reaches 0, a few words that repeat, or a mark on only some of the rows.
    static bool IsSuspect(InputColumn column) => column switch
    {
        { IsNumeric: true } => !column.IsRowNumber && column.Filled.Exists(text => Row.Number(text) <= 0),
        { IsScale: true, Distinct: > 1 } when GradeNames.IsOpinion(column) => true,
        { IsScale: false } when IsMostlyGraded(column) => column.HasZero,
        { IsScale: false } => column.Distinct is > 1 and <= 5 && 2 * column.Distinct <= column.Filled.Count,
        { Distinct: 1 } => column.Filled[0].Length < 4 && column.Values.Any(value => Row.Text(value) == ""),
        _ when GradeNames.IsDoubtful(column) => column.HasZero,
        _ => column.Distinct <= 5 && column.Distinct < column.Filled.Count,
    };
}
