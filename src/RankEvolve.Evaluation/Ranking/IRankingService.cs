using System.IO.Hashing;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>Runs rankers somewhere else: in a local worker or on a cluster. Judgments never pass through it.</summary>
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
}

/// <summary>
/// Queries, each with the documents to leave out of its results, as bytes that are named by their hash.
/// </summary>
sealed class QuerySet(byte[] bytes)
{
    public byte[] Bytes => bytes;

    public string Hash { get; } = Convert.ToHexStringLower(XxHash128.Hash(bytes));

    public static QuerySet Of(IReadOnlyCollection<(string Text, int[] Excluded)> queries)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer, System.Text.Encoding.UTF8);
        writer.Write(queries.Count);
        foreach (var (text, excluded) in queries)
        {
            writer.Write(text);
            writer.WriteArray<int>(excluded);
        }
        return new QuerySet(buffer.ToArray());
    }

    public (string Text, int[] Excluded)[] Read()
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var queries = new (string, int[])[reader.ReadInt32()];
        for (var i = 0; i < queries.Length; i++)
            queries[i] = (reader.ReadString(), reader.ReadArray<int>());
        return queries;
    }
}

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
