using System.IO.Hashing;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>Queries as they travel: bytes that start with their number, and are named by their hash.</summary>
abstract class PackedQueries(byte[] bytes)
{
    public byte[] Bytes => bytes;

    public string Hash { get; } = Convert.ToHexStringLower(XxHash128.Hash(bytes));

    public int Count => BitConverter.ToInt32(bytes);

    protected static byte[] Pack<TQuery>(IReadOnlyCollection<TQuery> queries, Action<BinaryWriter, TQuery> write)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer, System.Text.Encoding.UTF8);
        writer.Write(queries.Count);
        foreach (var query in queries)
            write(writer, query);
        return buffer.ToArray();
    }

    protected TQuery[] Unpack<TQuery>(Func<BinaryReader, TQuery> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var queries = new TQuery[reader.ReadInt32()];
        for (var i = 0; i < queries.Length; i++)
            queries[i] = read(reader);
        return queries;
    }
}

/// <param name="Text">What to search for.</param>
/// <param name="Evidence">Its vector and signals, and the documents to leave out of its results.</param>
/// <param name="Hidden">The places of the learned queries that it may not see. Its repeats have the same array.</param>
sealed record AskedQuery(string Text, QueryEvidence Evidence, int[] Hidden);

/// <summary>The queries to rank.</summary>
sealed class QuerySet(byte[] bytes) : PackedQueries(bytes)
{
    // Each array of hidden queries is written once. Else n repeats of a query would take n² numbers.
    public static QuerySet Of(IReadOnlyCollection<AskedQuery> queries)
    {
        var groups = new Dictionary<int[], int>();
        return new QuerySet(Pack(queries, (writer, query) =>
        {
            writer.Write(query.Text);
            Write(writer, query.Evidence);
            var isNew = groups.TryAdd(query.Hidden, groups.Count);
            writer.Write(groups[query.Hidden]);
            if (isNew)
                writer.WriteArray<int>(query.Hidden);
        }));
    }

    public AskedQuery[] Read()
    {
        var groups = new List<int[]>();
        return Unpack(reader =>
        {
            var (text, evidence, group) = (reader.ReadString(), ReadEvidence(reader), reader.ReadInt32());
            if (group == groups.Count)
                groups.Add(reader.ReadArray<int>());
            return new AskedQuery(text, evidence, groups[group]);
        });
    }

    static void Write(BinaryWriter writer, QueryEvidence evidence)
    {
        writer.WriteArray<int>(evidence.Excluded);
        writer.WriteArray<float>(evidence.Vector);
        writer.Write(evidence.Signals.Count);
        foreach (var (name, hits) in evidence.Signals)
        {
            writer.Write(name);
            writer.WriteArray<ScoredDoc>(hits);
        }
    }

    static QueryEvidence ReadEvidence(BinaryReader reader) => new()
    {
        Excluded = reader.ReadArray<int>(),
        Vector = reader.ReadArray<float>(),
        Signals = Enumerable.Range(0, reader.ReadInt32())
            .ToDictionary(_ => reader.ReadString(), _ => reader.ReadArray<ScoredDoc>()),
    };
}

/// <summary>The judged queries to learn from.</summary>
sealed class LearnedSet(byte[] bytes) : PackedQueries(bytes)
{
    public static LearnedSet Empty { get; } = Of([]);

    public static LearnedSet Of(IReadOnlyCollection<GradedQuery> queries) => new(Pack(queries, (writer, query) =>
    {
        writer.Write(query.Text);
        writer.WriteArray<ScoredDoc>(query.Grades);
        writer.WriteArray<float>(query.Vector);
    }));

    public GradedQuery[] Read() => Unpack(reader =>
        new GradedQuery(reader.ReadString(), reader.ReadArray<ScoredDoc>()) { Vector = reader.ReadArray<float>() });
}
