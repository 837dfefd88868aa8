using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Turns a run of tokens into its distinct terms with their counts, in order of first appearance.</summary>
static class TermCounter
{
    const int MostOnStack = 256;

    // By term number, and all 0 between calls.
    [ThreadStatic]
    static int[]? tallies;

    [SkipLocalsInit]
    public static Term[] Count(
        TermSpace space, ReadOnlySpan<int> tokens, PairRule? pairs, ReadOnlySpan<int> borders = default)
    {
        var most = checked(tokens.Length * (pairs?.Window ?? 1));
        var slotCount = pairs is null ? 0 : (int)BitOperations.RoundUpToPowerOf2((uint)most * 3 + 1);
        var rentedKeys = most > MostOnStack ? ArrayPool<long>.Shared.Rent(most) : null;
        var rentedSlots = most > MostOnStack ? ArrayPool<int>.Shared.Rent(slotCount + most) : null;
        var keys = rentedKeys ?? stackalloc long[most];
        var numbers = rentedSlots ?? stackalloc int[slotCount + most];

        var counts = numbers[slotCount..];
        var distinct = pairs is null
            ? Tally(tokens, space.SmallKeys, keys, counts)
            : Merge(keys[..pairs.Keys(tokens, borders, keys)], counts, numbers[..slotCount]);
        var terms = new Term[distinct];
        space.Terms(keys, counts, terms);
        var found = 0;
        for (var i = 0; i < distinct; i++)
        {
            if (found < i)
                terms[found] = terms[i];
            found += terms[i].Df > 0 ? 1 : 0;
        }

        if (rentedKeys is not null && rentedSlots is not null)
        {
            ArrayPool<long>.Shared.Return(rentedKeys);
            ArrayPool<int>.Shared.Return(rentedSlots);
        }
        return found == distinct ? terms : terms[..found];
    }

    /// <summary>Writes the distinct known tokens, with no branch on whether one is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static int Tally(ReadOnlySpan<int> tokens, int termCount, Span<long> keys, Span<int> counts)
    {
        var tally = tallies?.Length >= termCount ? tallies : new int[termCount];
        tallies = null;
        var distinct = 0;
        foreach (var token in tokens)
        {
            if (token < 0)
                continue;
            keys[distinct] = token;
            distinct += tally[token]++ == 0 ? 1 : 0;
        }
        for (var i = 0; i < distinct; i++)
            (counts[i], tally[keys[i]]) = (tally[keys[i]], 0);
        tallies = tally;
        return distinct;
    }

    /// <summary>Moves the distinct keys to the front. A slot holds a key's place plus one.</summary>
    static int Merge(Span<long> keys, Span<int> counts, Span<int> slots)
    {
        slots.Clear();
        var distinct = 0;
        foreach (var key in keys)
        {
            var slot = new CacheKey(key).GetHashCode() & (slots.Length - 1);
            while (slots[slot] != 0 && keys[slots[slot] - 1] != key)
                slot = (slot + 1) & (slots.Length - 1);
            if (slots[slot] == 0)
            {
                (keys[distinct], counts[distinct]) = (key, 0);
                slots[slot] = ++distinct;
            }
            counts[slots[slot] - 1]++;
        }
        return distinct;
    }
}
