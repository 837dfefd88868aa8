using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Turtle and Flood's MaxScore, a window of documents at a time: lists that together cannot lift a document into the
/// top k are read only for documents that the others propose. It adds lists in its own order, so it allows a margin for
/// rounding and sums the few contenders again in the ranker's order. Owned by one thread.
/// </summary>
/// <remarks>
/// There are no block maxima: documents are numbered by hash, so every block of a list has much the same.
/// </remarks>
sealed class MaxScore(Kernels kernels, int documentCount, ReadOnlyMemory<int> tiePlaces)
{
    public const int Window = 1 << 15;

    // Looking one document up in a list costs as much as adding this many postings.
    const int PostingsPerLookUp = 16;

    // Summing a contender again, for one list, costs as much as sweeping this many documents.
    const int DocumentsPerLookUp = 128;
    const int ShortQuery = 16;

    readonly float[] window = new float[Window];
    readonly int[] proposed = new int[Window + 1];
    readonly float[] sums = new float[Window + 1];
    readonly Contenders contenders = new();

    /// <summary>Whether pruning is likely to beat adding everything up.</summary>
    public static bool Pays(ReadOnlySpan<Addition> additions, int k, int documentCount)
    {
        if (documentCount < 2 * Window || (long)k * additions.Length * DocumentsPerLookUp > documentCount)
            return false;
        var postings = 0L;
        foreach (var addition in additions)
            postings += addition.List.Df;
        return postings > (long)k * additions.Length * PostingsPerLookUp
            && (additions.Length <= ShortQuery || postings < documentCount);
    }

    /// <summary>
    /// The best k, at least 1, exactly as adding everything would give them. Null where that must be done after all:
    /// for sums that may not be finite, for a k-th score that is not positive, and for a great many ties.
    /// </summary>
    public ScoredDoc[]? Top(ReadOnlySpan<Addition> additions, int k, int[] hidden)
    {
        var lists = new ListCursor[additions.Length];
        var magnitude = 0f;
        for (var i = 0; i < lists.Length; i++)
        {
            var (lowest, highest) = additions[i].List.Extremes;
            lists[i] = new ListCursor(additions[i].List, additions[i].Weight);
            magnitude += MathF.Abs(additions[i].Weight) * MathF.Max(-lowest, highest);
        }
        if (magnitude is not (> 1e-30f and < 1e30f))
            return null;

        // Each addition is off by at most magnitude / 2^24. Four sums meet: two documents', each in two orders.
        contenders.Reset(k, margin: magnitude * (lists.Length + 2) / (1 << 21));
        ListCursor[] byWorth = [.. lists.OrderBy(list => list.Bound / list.List.Df)];
        return Collect(byWorth, hidden, mostContenders: 4L * k + Window / 4) && contenders.Finish() is { } docs
            ? Rank(lists, docs, k)
            : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool Collect(ListCursor[] lists, int[] hidden, long mostContenders)
    {
        // The most that the lists before each can add together.
        var bounds = new float[lists.Length + 1];
        for (var i = 0; i < lists.Length; i++)
            bounds[i + 1] = bounds[i] + lists[i].Bound;

        for (int start = 0, essential = 0; start < documentCount; start += Window)
        {
            while (essential < lists.Length && bounds[essential + 1] < contenders.Floor)
                essential++;
            var count = Propose(lists.AsSpan(essential), start, contenders.Floor - bounds[essential]);
            for (var i = essential - 1; i >= 0 && count > 0; i--)
                count = Narrow(ref lists[i], start, count, contenders.Floor - bounds[i]);
            for (var i = 0; i < count; i++)
            {
                if (hidden.AsSpan().BinarySearch(start + proposed[i]) < 0)
                    contenders.Add(start + proposed[i], sums[i]);
            }
            if (contenders.Count > mostContenders)
                return false;
        }
        return true;
    }

    /// <summary>Proposes the window's documents to which the lists give more than a floor of at least 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int Propose(Span<ListCursor> lists, int start, float floor)
    {
        var (window, proposed, sums) = (this.window, this.proposed, this.sums);
        var (count, isDense) = (0, false);
        foreach (ref var list in lists)
        {
            list.MoveTo(start, start + Window);
            Add(list, start);
            isDense |= list.List.IsDense;
        }
        for (var place = 0; isDense && place < Window; place++)
            Take(place);
        for (var i = 0; !isDense && i < lists.Length; i++)
        {
            foreach (var doc in lists[i].Docs)
                Take(doc - start);
        }
        return count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Take(int place)
        {
            var sum = window[place];
            (window[place], proposed[count], sums[count]) = (0, place, sum);
            count += sum > floor ? 1 : 0;
        }
    }

    /// <summary>Adds a list to the proposed documents, and keeps those that are then above the floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int Narrow(ref ListCursor list, int start, int count, float floor)
    {
        list.MoveTo(start, start + Window);
        var docs = list.Docs;
        var looksUp = list.List.IsDense || count * PostingsPerLookUp < docs.Length;
        if (!looksUp)
            Add(list, start);
        var (window, proposed, sums, kept) = (this.window, this.proposed, this.sums, 0);
        for (var i = 0; i < count; i++)
        {
            var sum = sums[i] + (looksUp ? list.Addend(docs, start + proposed[i]) : window[proposed[i]]);
            (proposed[kept], sums[kept]) = (proposed[i], sum);
            kept += sum > floor ? 1 : 0;
        }
        foreach (var doc in looksUp ? [] : docs)
            window[doc - start] = 0;
        return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Add(in ListCursor list, int start)
    {
        var (window, weight) = (this.window, list.Weight);
        list.List.AddDense(
            kernels, window.AsSpan(0, Math.Min(Window, Kernels.Padded(documentCount) - start)), start, weight);
        var docs = list.Docs;
        var values = list.Values;
        for (var i = 0; i < docs.Length; i++)
            window[docs[i] - start] += weight * values[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    ScoredDoc[] Rank(ListCursor[] lists, int[] docs, int k)
    {
        var hits = Array.ConvertAll(docs, doc => new ScoredDoc(doc, 0));
        foreach (ref var list in lists.AsSpan())
        {
            foreach (ref var hit in hits.AsSpan())
            {
                list.MoveTo(hit.Doc, hit.Doc + 1);
                hit = hit with { Score = hit.Score + list.Addend(list.Docs, hit.Doc) };
            }
        }
        var order = Array.ConvertAll(hits, hit =>
            ~((long)OneLane.Keys(BitConverter.SingleToInt32Bits(hit.Score)) << 32 | (uint)tiePlaces.Span[hit.Doc]));
        Array.Sort(order, hits);
        return hits[..k];
    }
}
