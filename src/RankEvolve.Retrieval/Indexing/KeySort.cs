using System.Runtime.CompilerServices;

namespace RankEvolve;

static class KeySort
{
    /// <summary>Sorts items by their keys, and those with equal keys by a slower comparison.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sort<T>(ulong[] keys, T[] items, Comparison<T> tieBreak)
    {
        Array.Sort(keys, items);
        for (int start = 0, end; start < keys.Length; start = end)
        {
            end = start + 1;
            while (end < keys.Length && keys[end] == keys[start])
                end++;
            if (end - start > 1)
                items.AsSpan(start..end).Sort(tieBreak);
        }
    }
}
