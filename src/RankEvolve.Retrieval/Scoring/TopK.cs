using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Picks the best documents without a heap, whose branches cannot be predicted. The scores are dealt into at least 2k
/// groups; k of the groups' maxima lie above some floor, so the top k do too, with few others. Owned by one thread.
/// </summary>
sealed class TopK(Kernels kernels, ReadOnlyMemory<int> tiePlaces)
{
    // Up to here a candidate's place is found by counting, with vectors, the candidates above it.
    const int MostCounted = 512;

    float[] gathered = [];
    int[] maxima = [];
    int[] keys = [];
    int[] docs = [];
    long[] order = [];
    int[] sorted = [];
    int[] taken = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ScoredDoc[] Select(Sums sums, int k)
    {
        var values = sums.Values;
        var scores = sums.IsSparse ? Gather(values, sums.Touched) : values;
        k = Math.Min(k, scores.Length);
        if (k <= 0)
            return [];

        var groups = Sized(ref maxima, Math.Min(Kernels.Padded(k * 5 / 2), scores.Length));
        if (!kernels.GroupMaxima(scores, groups))
            throw new ArithmeticException(
                "A document's score is NaN or infinite. Guard each division, root and logarithm.");
        var count = kernels.Above(scores, Floor(groups, k), ref keys, ref docs);
        if (sums.IsSparse)
        {
            for (var i = 0; i < count; i++)
                docs[i] = sums.Touched[docs[i]];
        }

        var best = count <= MostCounted ? OrderByCounting(count, k) : OrderBySorting(count);
        var top = new ScoredDoc[Math.Min(k, count)];
        for (var i = 0; i < top.Length; i++)
            top[i] = new ScoredDoc(best[i], values[best[i]]);
        return top;
    }

    static Span<T> Sized<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
            buffer = new T[length + length / 4];
        return buffer.AsSpan(0, length);
    }

    Span<float> Gather(float[] values, ReadOnlySpan<int> touched)
    {
        var scores = Sized(ref gathered, Kernels.Padded(touched.Length));
        for (var i = 0; i < touched.Length; i++)
            scores[i] = values[touched[i]];
        scores[touched.Length..].Fill(Kernels.Unreached);
        return scores;
    }

    /// <summary>A key that at least k of the maxima exceed, and not many more; or the key of the unreached.</summary>
    int Floor(ReadOnlySpan<int> groups, int k)
    {
        long low = Kernels.UnreachedKey, high = int.MaxValue;
        var above = kernels.CountAbove(groups, (int)low);
        while (above > k + k / 16 && high - low > 1)
        {
            var middle = (low + high) >> 1;
            var count = kernels.CountAbove(groups, (int)middle);
            if (count >= k)
                (low, above) = (middle, count);
            else
                high = middle;
        }
        return (int)low;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    Span<int> OrderByCounting(int count, int k)
    {
        var padded = keys.AsSpan(0, (count + 15) & ~15);
        padded[count..].Fill(Kernels.UnreachedKey);
        var places = Sized(ref taken, 2 * count);
        var ties = places[count..];
        kernels.CountAboveEach(padded, places[..count]);
        ties.Clear();

        var result = Sized(ref sorted, count);
        for (var i = 0; i < count; i++)
            result[places[i] + ties[places[i]]++] = docs[i];
        for (var place = 0; place < Math.Min(k, count); place += ties[place])
        {
            if (ties[place] > 1)
                OrderTies(result.Slice(place, ties[place]));
        }
        return result;
    }

    void OrderTies(Span<int> tied)
    {
        var places = tiePlaces.Span;
        var entries = Sized(ref order, tied.Length);
        for (var i = 0; i < tied.Length; i++)
            entries[i] = ((long)~places[tied[i]] << 32) | (uint)tied[i];
        entries.Sort();
        for (var i = 0; i < tied.Length; i++)
            tied[i] = (int)entries[i];
    }

    Span<int> OrderBySorting(int count)
    {
        var places = tiePlaces.Span;
        var entries = Sized(ref order, count);
        for (var i = 0; i < count; i++)
            entries[i] = ~(((long)keys[i] << 32) | (uint)places[docs[i]]);
        entries.Sort(docs.AsSpan(0, count));
        return docs.AsSpan(0, count);
    }
}
