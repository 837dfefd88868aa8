using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace RankEvolve;

/// <summary>Values that can be computed again, held within a <see cref="MemoryBudget"/>. Safe for any thread.</summary>
sealed class BoundedCache<T>(MemoryBudget budget) : MemoryBudget.Account
    where T : class
{
    const int EntryBytes = 160;

    readonly ConcurrentDictionary<CacheKey, T> entries = new();

    public bool TryGet(CacheKey key, [NotNullWhen(true)] out T? value)
    {
        // Written only when it changes, so that threads that read do not fight over the cache line.
        if (LastUse != budget.Clock)
            LastUse = budget.Clock;
        return entries.TryGetValue(key, out value);
    }

    /// <summary>Keeps the value, unless another thread was first, and returns the one that is kept.</summary>
    public T Add(CacheKey key, T value, long bytes)
    {
        var kept = entries.GetOrAdd(key, value);
        if (ReferenceEquals(kept, value))
            budget.Charge(this, bytes + EntryBytes);
        return kept;
    }

    public override void Clear() => entries.Clear();
}

readonly record struct CacheKey(long High, long Low = 0)
{
    public override int GetHashCode() => (int)((ulong)(High + (Low << 48) + Low) * 0x9E3779B97F4A7C15 >> 32);
}
