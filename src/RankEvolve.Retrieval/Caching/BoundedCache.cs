using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Values that can be computed again, held within a <see cref="MemoryBudget"/>. Safe for any thread.</summary>
/// <param name="budget">What the values are charged to.</param>
/// <param name="smallKeys">
/// Keys below this, such as a vocabulary's numbers, index an array, which is quicker than hashing.
/// </param>
sealed class BoundedCache<T>(MemoryBudget budget, int smallKeys = 0) : MemoryBudget.Account
    where T : class
{
    const int EntryBytes = 160;

    readonly ConcurrentDictionary<CacheKey, T> entries = new();
    T?[] slots = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T? Find(CacheKey key)
    {
        // Written only when it changes, so that threads that read do not fight over the cache line.
        if (LastUse != budget.Clock)
            LastUse = budget.Clock;
        var current = slots;
        return key.Low == 0 && (ulong)key.High < (ulong)current.Length ? current[key.High] : FindScattered(key);
    }

    /// <summary>Keeps the value, unless another thread was first, and returns the one that is kept.</summary>
    public T Add(CacheKey key, T value, long bytes)
    {
        var tableBytes = IsSmall(key) && slots.Length == 0 ? 8L * smallKeys : 0;
        var kept = IsSmall(key)
            ? Interlocked.CompareExchange(ref Slots()[key.High], value, null) ?? value
            : entries.GetOrAdd(key, value);
        if (ReferenceEquals(kept, value))
            budget.Charge(this, bytes + EntryBytes + tableBytes);
        return kept;
    }

    public override void Clear()
    {
        entries.Clear();
        slots = [];
    }

    T? FindScattered(CacheKey key) => entries.TryGetValue(key, out var value) ? value : null;

    bool IsSmall(CacheKey key) => key.Low == 0 && (ulong)key.High < (ulong)smallKeys;

    // If two threads make the array at once, one value is forgotten and computed again.
    T?[] Slots() => slots is { Length: > 0 } made ? made : slots = new T?[smallKeys];
}

readonly record struct CacheKey(long High, long Low = 0)
{
    public override int GetHashCode() => (int)((ulong)(High + (Low << 48) + Low) * 0x9E3779B97F4A7C15 >> 32);
}
