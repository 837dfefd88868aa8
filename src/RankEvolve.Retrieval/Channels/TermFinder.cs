using System.Buffers;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Finds where some terms stand in a document, in one pass over its tokens.</summary>
static class TermFinder
{
    /// <summary>What is added to the positions at each border between named fields, as in Lucene.</summary>
    const int FieldGap = 100;

    const int MostOnStack = 512, FilterWords = 32;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static (int Index, int Position)[] Find(Channel channel, TokenSpace space, Term[] terms, int doc)
    {
        // One bit for each term, by the low bits of its number, rules out most tokens at once.
        Span<ulong> filter = stackalloc ulong[FilterWords];
        filter.Clear();
        var ids = terms.Length <= MostOnStack ? stackalloc int[terms.Length] : new int[terms.Length];
        for (var index = 0; index < ids.Length; index++)
        {
            var id = ids[index] = (int)channel.KeyOf(terms[index]);
            filter[id >> 6 & (FilterWords - 1)] |= 1UL << id;
        }

        var tokens = space.Tokens(doc);
        var rented = tokens.Length > MostOnStack ? ArrayPool<(int, int)>.Shared.Rent(tokens.Length) : null;
        Span<(int Index, int Position)> found = rented ?? stackalloc (int, int)[tokens.Length];
        var count = 0;
        for (var position = 0; position < tokens.Length; position++)
        {
            var id = tokens[position];
            if ((filter[id >> 6 & (FilterWords - 1)] >> id & 1) != 0 && ids.IndexOf(id) is >= 0 and var index)
                found[count++] = (index, position);
        }
        var matches = found[..count].ToArray();
        if (rented is not null)
            ArrayPool<(int, int)>.Shared.Return(rented);

        var borders = space.Borders(doc);
        for (int i = 0, passed = 0; i < count && !borders.IsEmpty; i++)
        {
            while (passed < borders.Length && borders[passed] <= matches[i].Position)
                passed++;
            matches[i].Position += passed * FieldGap;
        }
        return matches;
    }
}
