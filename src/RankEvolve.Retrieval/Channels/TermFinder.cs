using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Finds where some terms stand in a document, in one pass over its tokens.</summary>
static class TermFinder
{
    /// <summary>What is added to the positions at each border between named fields, as in Lucene.</summary>
    const int FieldGap = 100;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int Index, int Position)[] Find(Channel channel, TokenSpace space, Term[] terms, int doc)
    {
        var tokens = space.Tokens(doc);
        var found = ArrayPool<(int Index, int Position)>.Shared.Rent(tokens.Length);

        // A slot holds a term's index plus one. Few are taken, so that most tokens meet an empty one.
        var size = (int)BitOperations.RoundUpToPowerOf2(16 * (uint)terms.Length + 1);
        var rented = ArrayPool<int>.Shared.Rent(size);
        var slots = rented.AsSpan(0, size);
        slots.Clear();
        for (var index = terms.Length - 1; index >= 0; index--)
            SlotOf((int)channel.KeyOf(terms[index]), slots, terms) = index + 1;

        var count = 0;
        for (var position = 0; position < tokens.Length; position++)
        {
            if (SlotOf(tokens[position], slots, terms) is > 0 and var taken)
                found[count++] = (taken - 1, position);
        }

        var matches = found[..count];
        ArrayPool<int>.Shared.Return(rented);
        ArrayPool<(int, int)>.Shared.Return(found);
        var borders = space.Borders(doc);
        for (int i = 0, passed = 0; i < count && !borders.IsEmpty; i++)
        {
            while (passed < borders.Length && borders[passed] <= matches[i].Position)
                passed++;
            matches[i].Position += passed * FieldGap;
        }
        return matches;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static ref int SlotOf(int id, Span<int> slots, Term[] terms)
    {
        for (var at = new CacheKey(id).GetHashCode(); ; at++)
        {
            ref var slot = ref slots[at & (slots.Length - 1)];
            if (slot == 0 || terms[slot - 1].Id == id)
                return ref slot;
        }
    }
}
