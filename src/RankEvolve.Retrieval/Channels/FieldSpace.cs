using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>The words of one field, or those of all the others.</summary>
sealed class FieldSpace(TokenSpace words, FieldLayout layout, int field, bool others = false)
    : TokenSpace(words.Origin.Then($"field {field} {others}"), words.DocumentCount, words.Vocabulary)
{
    public override bool HasBorders => others && layout.AreNamed;

    public override ReadOnlySpan<int> Tokens(int doc)
    {
        var tokens = words.Tokens(doc);
        var (start, end) = layout.Extent(doc, field, tokens.Length);
        if (!others)
            return tokens[start..end];
        return start == 0 ? tokens[end..] : (int[])[.. tokens[..start], .. tokens[end..]];
    }

    public override ReadOnlySpan<int> Borders(int doc)
    {
        if (!HasBorders)
            return [];
        var (start, end) = layout.Extent(doc, field, words.Lengths.ByDocument[doc]);
        var borders = layout[doc].ToArray();
        foreach (ref var border in borders.AsSpan())
            border -= border >= end ? end - start : 0;
        return borders;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override PostingList BuildPostings(long key)
    {
        var postings = new PostingWriter();
        var (all, lengths, wholeLengths) = (words.Postings(key), Lengths.ByDocument, words.Lengths.ByDocument);
        var docs = all.Docs.Span;
        var tfs = all.Tfs.Span;
        for (var i = 0; i < docs.Length; i++)
        {
            if (lengths[docs[i]] == wholeLengths[docs[i]] && tfs[i] < ushort.MaxValue)
                postings.Add(docs[i], tfs[i]);
            else if (lengths[docs[i]] > 0)
                postings.Add(docs[i], Tokens(docs[i]).Count((int)key));
        }
        return postings.Finish();
    }

    protected override int[] MeasureDocuments() =>
    [
        .. words.Lengths.ByDocument.Select((length, doc) =>
        {
            var (start, end) = layout.Extent(doc, field, length);
            return others ? length - (end - start) : end - start;
        }),
    ];
}
