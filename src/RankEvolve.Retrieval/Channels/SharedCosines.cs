using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>The cosines of queries that one ranker after another is measured on. Safe for any thread.</summary>
sealed class SharedCosines(VectorIndex vectors)
{
    const long MostBytes = 1L << 30;

    // One limit for all corpora of the process, apart from the channels', which would otherwise evict each other.
    static readonly MemoryBudget Budget = new(Math.Min(MostBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4));

    readonly BoundedCache<Cosines> known = new(Budget);

    /// <param name="unit">The query's vector.</param>
    /// <param name="hidden">The documents that are absent for it.</param>
    public Cosines Of(float[] unit, int[] hidden)
    {
        var key = new CacheKey(Hash<float>(unit), Hash<int>(hidden));
        if (known.Find(key) is { } found)
            return found;
        var cosines = new Cosines(vectors, unit, hidden, isShared: true);
        return known.Add(key, cosines, cosines.Bytes);
    }

    static long Hash<T>(ReadOnlySpan<T> items)
        where T : unmanaged => (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(items));
}
