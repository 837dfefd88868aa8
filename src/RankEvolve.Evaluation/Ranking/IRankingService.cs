using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>
/// Runs rankers somewhere else: in a local worker or on a cluster. The only judgments that pass through it are those
/// that rankers may learn from.
/// </summary>
interface IRankingService : IAsyncDisposable
{
    /// <summary>
    /// The best <paramref name="depth"/> documents for every query of every job. Safe for any thread.
    /// </summary>
    /// <exception cref="RankerFailedException">The failure of the first job that fails.</exception>
    Task<Rankings[]> RankAsync(
        CompiledRanker ranker, IReadOnlyList<RankingJob> jobs, int depth, CancellationToken cancellation);
}

/// <param name="Dataset">For messages and for routing. The ranker never sees it.</param>
/// <param name="CorpusHash">Names the analysed corpus by its content.</param>
/// <param name="IndexPath">Where that corpus is saved on this machine.</param>
/// <param name="Queries">What to search for.</param>
sealed record RankingJob(string Dataset, string CorpusHash, string IndexPath, QuerySet Queries)
{
    /// <summary>What the time limit is multiplied by.</summary>
    public double TimeScale { get; init; } = 1;

    /// <summary>The judged queries that the ranker may learn from.</summary>
    public LearnedSet Learned { get; init; } = LearnedSet.Empty;

    /// <summary>The documents' vectors, if they have any.</summary>
    public CachedFile? Vectors { get; init; }
}

/// <param name="Hash">Names the file by its content.</param>
/// <param name="Path">Where it is on this machine.</param>
sealed record CachedFile(string Hash, string Path);

/// <param name="Hits">Each query's documents, best first.</param>
/// <param name="IndexMs">Wall-clock time in the ranker's constructor, and in building what rankers share.</param>
/// <param name="QueryMs">Wall-clock time for all queries, with the impacts that they are first to need.</param>
sealed record Rankings(ScoredDoc[][] Hits, double IndexMs, double QueryMs)
{
    public static Rankings Read(BinaryReader reader)
    {
        var hits = new ScoredDoc[reader.ReadInt32()][];
        for (var i = 0; i < hits.Length; i++)
            hits[i] = reader.ReadArray<ScoredDoc>();
        return new Rankings(hits, reader.ReadDouble(), reader.ReadDouble());
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Hits.Length);
        foreach (var ranking in Hits)
            writer.WriteArray<ScoredDoc>(ranking);
        writer.Write(IndexMs);
        writer.Write(QueryMs);
    }
}
