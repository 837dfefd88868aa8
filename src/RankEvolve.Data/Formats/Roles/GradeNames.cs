namespace RankEvolve.Data.Formats;

/// <summary>What a column's name says about whether it holds grades.</summary>
static class GradeNames
{
    static readonly string[] RaterWords =
        ["rater", "judge", "annotator", "assessor", "reviewer", "labeler", "labeller", "grader", "evaluator", "worker"];

    static readonly string[] OtherNames =
    [
        "pos", "page", "iteration", "iter", "q0", "round", "index", "row", "unnamed0", "order", "time", "timestamp",
        "year", "source", "language", "lang", "notes", "note", "comment", "comments", "explanation", "price",
        "unrateable", "judgelater", "template",
    ];

    public static bool IsGrade(InputColumn column) => Schema.Judgments["grade"].Names.Contains(column.Key)
        || column.EndsWith("label", "grade", "relevance", "relevancy", "rating", "judgment", "judgement", "score");

    public static bool IsOther(InputColumn column) => OtherNames.Contains(column.Key) || SplitColumn.IsName(column.Name)
        || column.EndsWith("version", "title", "name", "locale", "date", "rank", "position")
        || (column.EndsWith("id") && !column.EndsWith("valid"))
        || Schema.Judgments["rater"].Names.Contains(column.Key);

    /// <summary>Whether it may as well be a category, or a scale that runs the other way.</summary>
    public static bool IsDoubtful(InputColumn column) =>
        column.EndsWith(
            "class", "type", "category", "irrelevant", "notrelevant", "negative", "bad", "wrong", "invalid");

    /// <summary>Whether it may be a grade in words, or else a comment.</summary>
    public static bool IsOpinion(InputColumn column) =>
        column.EndsWith("verdict", "assessment", "feedback", "decision", "evaluation", "vote", "quality");

    /// <summary>As in "judge_a" or "rating_2".</summary>
    public static bool IsOneRaters(InputColumn column) => RaterWords.Any(column.Key.Contains)
        || (column.Key is [.., >= '0' and <= '9'] && Schema.Judgments["grade"].Names.Any(column.Key.StartsWith));

    /// <summary>As in "judged_by" or "annotator_name".</summary>
    public static bool SaysWho(InputColumn column) =>
        RaterWords.Any(column.Key.StartsWith) || column.EndsWith("edby", "email");
}
