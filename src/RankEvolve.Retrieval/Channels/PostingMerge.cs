using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RankEvolve;

/// <summary>Adds posting lists up, each some number of times.</summary>
static class PostingMerge
{
    // Below one posting in this many documents, sorting the postings beats sweeping a counter per document.
    const int SweepDensity = 256;
    const int Lookahead = 32;

    public static PostingList Of((PostingList List, int Times)[] parts, int documentCount)
    {
        var total = 0L;
        foreach (var (list, _) in parts)
            total += list.Df;
        return total * SweepDensity < documentCount ? BySorting(parts, (int)total) : BySweeping(parts, documentCount);
    }

    static PostingList BySorting((PostingList List, int Times)[] parts, int total)
    {
        var entries = new long[total];
        var (next, cf) = (0, 0L);
        foreach (var (list, times) in parts)
        {
            var docs = list.Docs.Span;
            var tfs = list.Tfs.Span;
            for (var i = 0; i < docs.Length; i++)
                entries[next++] = ((long)docs[i] << 32) | PostingList.Saturate((long)tfs[i] * times);
            cf += list.Cf * times;
        }
        Array.Sort(entries);
        var postings = new PostingWriter();
        foreach (var entry in entries)
            postings.Add((int)(entry >> 32), (int)entry);
        return postings.Finish() with { Cf = cf };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static PostingList BySweeping((PostingList List, int Times)[] parts, int documentCount)
    {
        var rented = ArrayPool<ushort>.Shared.Rent(Kernels.Padded(documentCount));
        var tally = rented.AsSpan(0, Kernels.Padded(documentCount));
        tally.Clear();
        var (df, cf) = (0, 0L);
        foreach (var (list, times) in parts)
        {
            var partDocs = list.Docs.Span;
            var partTfs = list.Tfs.Span;
            for (var i = 0; i < partDocs.Length; i++)
            {
                if (i + Lookahead < partDocs.Length)
                    Prefetch.Item(rented, partDocs[i + Lookahead]);
                ref var tf = ref tally[partDocs[i]];
                df += tf == 0 ? 1 : 0;
                tf = PostingList.Saturate(tf + (long)partTfs[i] * times);
            }
            cf += list.Cf * times;
        }

        var docs = GC.AllocateUninitializedArray<int>(df);
        var tfs = GC.AllocateUninitializedArray<ushort>(df);
        for (int start = 0, next = 0; next < df; start += Kernels.Stride)
        {
            for (var held = NotZero(tally.Slice(start, Kernels.Stride)); held != 0; held &= held - 1)
            {
                var doc = start + BitOperations.TrailingZeroCount(held);
                (docs[next], tfs[next++]) = (doc, tally[doc]);
            }
        }
        ArrayPool<ushort>.Shared.Return(rented);
        return new PostingList(docs, tfs, cf);
    }

    /// <summary>A bit for each of 64 counters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static ulong NotZero(ReadOnlySpan<ushort> counters)
    {
        var zeros = 0UL;
        for (var i = 0; i < Kernels.Stride; i += Vector128<byte>.Count)
        {
            var bytes = Vector128.NarrowWithSaturation(
                Vector128.Create(counters[i..]), Vector128.Create(counters[(i + Vector128<ushort>.Count)..]));
            zeros |= (ulong)Vector128.IsZero(bytes).ExtractMostSignificantBits() << i;
        }
        return ~zeros;
    }
}
