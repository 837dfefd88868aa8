using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>The words of one field, or those of all the others.</summary>
sealed class FieldSpace(MemoryBudget budget, TokenSpace words, FieldLayout layout, int field, bool others = false)
    : TokenSpace(budget, words.DocumentCount, words.Vocabulary)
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
        foreach (var doc in words.Postings(key).Docs.Span)
            postings.Add(doc, Tokens(doc).Count((int)key));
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
