namespace RankEvolve;

/// <summary>A judged query to learn from. A grade above 0 means relevant.</summary>
/// <param name="Text">As it was typed.</param>
/// <param name="Grades">By document number, each document once.</param>
sealed record GradedQuery(string Text, ScoredDoc[] Grades)
{
    /// <summary>As a model gave it. Empty if there is none.</summary>
    public float[] Vector { get; init; } = [];
}
