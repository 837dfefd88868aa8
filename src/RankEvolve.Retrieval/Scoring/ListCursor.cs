using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>One weighted list of a query, read by ascending documents.</summary>
struct ListCursor(ImpactList list, float weight)
{
    public readonly ImpactList List = list;
    public readonly float Weight = weight;

    // The scattered postings within the documents last moved to.
    int from, to;

    /// <summary>The most that the list adds to a document, which is never below 0.</summary>
    public readonly float Bound => MathF.Max(Weight * List.Extremes.Lowest, Weight * List.Extremes.Highest);

    public readonly ReadOnlySpan<int> Docs => List.Docs.Span[from..to];

    public readonly ReadOnlySpan<float> Values => List.Values.AsSpan(from..to);

    /// <summary>Moves on to the documents from start, up to but not including end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(int start, int end)
    {
        var docs = List.Docs.Span;
        from = Seek(docs, to, start);
        to = Seek(docs, from, end);
    }

    /// <summary>What the list adds to one of the documents moved to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly float Addend(ReadOnlySpan<int> docs, int doc)
    {
        if (List.Column is { } column)
            return Weight * column[doc];
        if (List.Codes is { } codes && codes[doc] != 0)
            return Weight * List.Table[codes[doc]];
        var at = FirstNotBelow(docs, doc);
        return at < docs.Length && docs[at] == doc ? Weight * List.Values[from + at] : 0;
    }

    static int Seek(ReadOnlySpan<int> docs, int at, int doc)
    {
        var step = 1;
        for (; at + step <= docs.Length && docs[at + step - 1] < doc; step *= 4)
            at += step;
        return at + FirstNotBelow(docs[at..Math.Min(at + step - 1, docs.Length)], doc);
    }

    // Without a branch on the comparison, which would be mispredicted half the time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int FirstNotBelow(ReadOnlySpan<int> docs, int doc)
    {
        var first = 0;
        for (var length = docs.Length; length > 0; length /= 2)
            first += (docs[first + length / 2] - doc) >> 31 & (length - length / 2);
        return first;
    }
}
