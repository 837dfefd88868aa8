namespace RankEvolve;

/// <summary>
/// A ranking function. Its class has a public constructor that takes a <see cref="Corpus"/> and runs once for each
/// corpus. Its fields do not change after that.
/// </summary>
public abstract class Ranker
{
    /// <summary>Scores the documents for one query. Called from many threads at once.</summary>
    public abstract void Score(Query query, Scores scores);
}
