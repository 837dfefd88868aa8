namespace RankEvolve;

/// <summary>Orders document ids as their UTF-8 bytes do, which is how trec_eval breaks ties.</summary>
static class TieOrder
{
    /// <summary>Each document's place among the ids in ascending order.</summary>
    public static int[] Of(StringTable ids)
    {
        var keys = new ulong[ids.Count];
        var docs = new int[ids.Count];
        for (var doc = 0; doc < docs.Length; doc++)
            (keys[doc], docs[doc]) = (AsciiPrefix(ids[doc]), doc);
        KeySort.Sort(keys, docs, (a, b) => Compare(ids[a], ids[b]));

        var places = new int[docs.Length];
        for (var place = 0; place < docs.Length; place++)
            places[docs[place]] = place;
        return places;
    }

    static int Compare(ReadOnlySpan<char> a, ReadOnlySpan<char> b)
    {
        var same = a.CommonPrefixLength(b);
        return same == a.Length || same == b.Length ? a.Length - b.Length : Weight(a[same]) - Weight(b[same]);
    }

    // In UTF-8 the characters that need a surrogate pair come after all others.
    static int Weight(char c) => char.IsSurrogate(c) ? c + 0x10000 : c;

    static ulong AsciiPrefix(ReadOnlySpan<char> id)
    {
        var key = 0UL;
        for (var i = 0; i < Math.Min(id.Length, 8); i++)
        {
            key |= (ulong)Math.Min((int)id[i], 0x80) << (56 - 8 * i);
            if (id[i] >= 0x80)
                break;
        }
        return key;
    }
}
