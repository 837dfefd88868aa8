using System.Buffers;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// The array behind an accumulator, owned by one thread. Additions wait until a value is read, and then run in their
/// order, one cache-sized block of documents at a time. While few documents are reached they are kept in a list, so
/// that a query of rare terms never sweeps the corpus.
/// </summary>
sealed class Sums
{
    const int BlockSize = 16_384;
    const int DocumentsPerTouched = 16;
    const int Lookahead = 3;

    readonly Kernels kernels;
    readonly bool tracksReach;
    readonly int documentCount;
    readonly float[] values;
    readonly int[] touched;
    int touchedCount;
    Addition[] waiting = new Addition[64];
    int waitingCount;

    public Sums(int documentCount, Kernels kernels, bool tracksReach)
    {
        this.documentCount = documentCount;
        this.kernels = kernels;
        this.tracksReach = tracksReach;
        values = GC.AllocateUninitializedArray<float>(Kernels.Padded(documentCount));
        values.AsSpan().Fill(Kernels.Unreached);
        touched = new int[documentCount / DocumentsPerTouched + 1];
    }

    /// <summary>All sums, with every addition made. Padded with unreached documents.</summary>
    public float[] Values
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (waitingCount != 0)
                Settle();
            return values;
        }
    }

    /// <summary>Whether <see cref="Touched"/> lists every reached document. Read <see cref="Values"/> first.</summary>
    public bool IsSparse { get; private set; } = true;

    /// <summary>Documents that are absent for the query at hand, in ascending order. Nothing reaches them.</summary>
    public int[] Hidden { get; set; } = [];

    /// <summary>May also list hidden documents, which are unreached.</summary>
    public ReadOnlySpan<int> Touched => touched.AsSpan(0, touchedCount);

    /// <summary>The additions not yet made, if the sums are nothing but these; else none.</summary>
    public ReadOnlySpan<Addition> Unsettled => waiting.AsSpan(0, IsSparse && touchedCount == 0 ? waitingCount : 0);

    public void Add(ImpactList list, float weight)
    {
        if (waitingCount == waiting.Length)
            Array.Resize(ref waiting, waitingCount * 2);
        waiting[waitingCount++] = new Addition { List = list, Weight = weight };
    }

    public void Add(int doc, float value)
    {
        if (IsPresent(doc))
            Reach(doc) += value + 0f;
    }

    public void Set(int doc, float value)
    {
        if (IsPresent(doc))
            Reach(doc) = value + 0f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Max(ImpactList list, float weight)
    {
        var docs = list.Docs.Span;
        for (var i = 0; i < docs.Length; i++)
            Raise(docs[i], list.Values[i]);
        foreach (var doc in list.Zeros)
            Raise(doc, 0);
        for (var doc = 0; list.IsDense && doc < documentCount; doc++)
        {
            if (list.Column is { } column && Kernels.IsReached(column[doc]))
                Raise(doc, column[doc]);
            else if (list.Codes is { } codes && codes[doc] != 0)
                Raise(doc, list.Table[codes[doc]]);
        }
        Hide();

        void Raise(int doc, float impact)
        {
            ref var value = ref Reach(doc);
            value = MathF.Max(value, weight * impact) + 0f;
        }
    }

    /// <summary>Makes every other document unreached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void KeepOnly(ReadOnlySpan<ScoredDoc> listed)
    {
        var kept = ArrayPool<float>.Shared.Rent(listed.Length);
        for (var at = 0; at < listed.Length; at++)
            kept[at] = Values[listed[at].Doc];
        Clear();
        for (var at = 0; at < listed.Length; at++)
        {
            if (Kernels.IsReached(kept[at]))
                Reach(listed[at].Doc) = kept[at];
        }
        ArrayPool<float>.Shared.Return(kept);
    }

    public void Clear()
    {
        if (IsSparse)
        {
            foreach (var doc in Touched)
                values[doc] = Kernels.Unreached;
        }
        else
        {
            values.AsSpan().Fill(Kernels.Unreached);
        }
        (IsSparse, touchedCount, waitingCount) = (true, 0, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool IsPresent(int doc)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)doc, (uint)documentCount, nameof(doc));
        return Hidden.Length == 0 || Hidden.AsSpan().BinarySearch(doc) < 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    ref float Reach(int doc)
    {
        ref var value = ref Values[doc];
        if (IsSparse && !Kernels.IsReached(value))
        {
            touched[touchedCount++] = doc;
            IsSparse = touchedCount < touched.Length;
        }
        return ref value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Settle()
    {
        var additions = waiting.AsSpan(0, waitingCount);
        waitingCount = 0;
        long postings = touchedCount;
        for (var i = 0; IsSparse && i < additions.Length; i++)
        {
            postings += additions[i].List.IsDense ? documentCount : additions[i].List.Df;
            IsSparse = postings < touched.Length;
        }

        if (IsSparse)
        {
            foreach (ref var addition in additions)
                AddAndList(addition.List, addition.Weight);
        }
        for (var start = 0; !IsSparse && start < values.Length; start += BlockSize)
        {
            // Waiting for memory at each list in turn would cost a long query as much as adding does.
            for (var i = 0; i < additions.Length; i++)
            {
                Prefetch.Object(additions[Math.Min(i + 2 * Lookahead, additions.Length - 1)].List);
                additions[Math.Min(i + Lookahead, additions.Length - 1)].List.PrefetchArrays();
                AddBlock(ref additions[i], start, Math.Min(start + BlockSize, values.Length));
            }
        }
        Hide();
    }

    void Hide()
    {
        foreach (var doc in Hidden)
            values[doc] = Kernels.Unreached;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void AddAndList(ImpactList list, float weight)
    {
        var docs = list.Docs.Span;
        var (impacts, sums, listed, count) = (list.Values, values, touched, touchedCount);
        for (var i = 0; i < docs.Length; i++)
        {
            ref var sum = ref sums[docs[i]];
            listed[count] = docs[i];
            count += Kernels.IsReached(sum) ? 0 : 1;
            sum += weight * impacts[i] + 0f;
        }
        touchedCount = count;
        for (var i = 0; tracksReach && i < list.Zeros.Length; i++)
            Reach(list.Zeros[i]) += 0f;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void AddBlock(ref Addition addition, int start, int end)
    {
        var (list, weight, sums) = (addition.List, addition.Weight, values);
        list.AddDense(kernels, sums.AsSpan(start..end), start, weight);

        var docs = list.Docs.Span[addition.Scattered..];
        if (end < sums.Length)
            docs = docs[..(docs.BinarySearch(end) is var at && at < 0 ? ~at : at)];
        Scatter.Add(sums, docs, list.Values.AsSpan(addition.Scattered), weight);
        addition.Scattered += docs.Length;

        var zeros = list.Zeros;
        for (; tracksReach && addition.Zeros < zeros.Length && zeros[addition.Zeros] < end; addition.Zeros++)
            sums[zeros[addition.Zeros]] += 0f;
    }
}
