namespace RankEvolve.Data.Datasets;

/// <summary>
/// How far the indexing of a corpus is. The last report has <paramref name="Done"/> set, even if it failed.
/// </summary>
/// <param name="Corpus">Its file or folder.</param>
/// <param name="Documents">How many have been read.</param>
/// <param name="Share">Of the whole work, from 0 to 1.</param>
/// <param name="Left">Null until there is something to go by.</param>
/// <param name="Done">Whether it has ended.</param>
readonly record struct IndexingProgress(string Corpus, long Documents, double Share, TimeSpan? Left, bool Done = false)
{
    // What follows the reading, such as sorting the postings and saving them, takes about this long beside it.
    const double RestToReading = 0.5;

    /// <summary>
    /// From the pace so far. <paramref name="reading"/> is how long the reading took, once it has ended.
    /// </summary>
    public static IndexingProgress Estimate(
        string corpus, long documents, double read, TimeSpan elapsed, TimeSpan? reading)
    {
        if (reading is null && read < 0.01)
            return new IndexingProgress(corpus, documents, 0, null);
        var whole = (reading ?? elapsed / read) * (1 + RestToReading);
        return new IndexingProgress(
            corpus, documents, Math.Min(0.99, elapsed / whole), whole > elapsed ? whole - elapsed : TimeSpan.Zero);
    }
}
