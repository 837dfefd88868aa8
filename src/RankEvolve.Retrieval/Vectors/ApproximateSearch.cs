using Cloud.Unum.USearch;

namespace RankEvolve;

/// <summary>
/// USearch's HNSW graph over the vectors' bytes. It only proposes documents: their cosines come from the floats.
/// </summary>
sealed class ApproximateSearch : IDisposable
{
    const int Links = 16, BuildingBreadth = 128, RowsAtOnce = 1 << 14;

    readonly USearchIndex graph;
    readonly VectorRows rows;

    // The library has room for one search a core, and fails when there are more.
    readonly SemaphoreSlim turns = new(Environment.ProcessorCount);

    ApproximateSearch(USearchIndex graph, VectorRows rows) => (this.graph, this.rows) = (graph, rows);

    /// <summary>Null on a platform for which the library has no build.</summary>
    public static ApproximateSearch? Build(VectorRows rows, Action<double> progress)
    {
        var graph = IfSupported(() => new(MetricKind.Cos, ScalarKind.Int8, (ulong)rows.Width, Links, BuildingBreadth));

        // On one thread, because the graph depends on the order of its additions.
        for (var first = 0; graph is not null && first < rows.Count; first += RowsAtOnce)
        {
            var docs = Enumerable.Range(first, Math.Min(RowsAtOnce, rows.Count - first)).ToArray();
            var codes = Array.ConvertAll(docs, doc => rows.Codes(doc, 1).ToArray());
            graph.Add(Array.ConvertAll(docs, doc => (ulong)doc), codes);
            progress((docs[^1] + 1.0) / rows.Count);
        }
        return graph is null ? null : new ApproximateSearch(graph, rows);
    }

    /// <summary>Maps the graph that a file starts with. Null where the library has no build.</summary>
    public static ApproximateSearch? Open(string path, VectorRows rows) =>
        IfSupported(() => new(path, view: true)) is { } graph ? new ApproximateSearch(graph, rows) : null;

    public void Save(string path) => graph.Save(path);

    /// <summary>The best of <paramref name="breadth"/> proposals. More miss fewer of the true nearest.</summary>
    public ScoredDoc[] Nearest(ReadOnlySpan<float> query, int count, ReadOnlySpan<int> hidden, int breadth)
    {
        var codes = new sbyte[query.Length];
        Rounding.ToBytes(query, codes);
        var best = new NearestDocs(Math.Min(count, rows.Count));
        foreach (int doc in Propose(codes, Math.Min(Math.Max(breadth, count) + hidden.Length, rows.Count)))
        {
            if (hidden.BinarySearch(doc) < 0)
                best.Offer(doc, Dots.Of(query, rows[doc]));
        }
        return best.ToArray();
    }

    public void Dispose()
    {
        graph.Dispose();
        turns.Dispose();
    }

    static USearchIndex? IfSupported(Func<USearchIndex> create)
    {
        try
        {
            return create();
        }
        catch (DllNotFoundException)
        {
            return null;
        }
    }

    ulong[] Propose(sbyte[] codes, int count)
    {
        turns.Wait();
        try
        {
            graph.Search(codes, count, out var docs, out _);
            return docs;
        }
        finally
        {
            turns.Release();
        }
    }
}
