using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Tokens that the index stores: words, with their postings, or surface forms, inverted on first use.
/// </summary>
sealed class StreamSpace(
    SpaceOrigin origin, StringTable vocabulary, TokenRows stream, FieldLayout? fields, PostingLists? stored)
    : TokenSpace(origin, stream.Count, vocabulary)
{
    readonly Lazy<PostingLists> inverted = new(() =>
        stored ?? origin.Keep("postings", () => InvertedIndex.Of(stream.Whole(), vocabulary.Count, threads: 1)));

    public override ReadOnlySpan<int> Tokens(int doc) => stream[doc];

    public override bool HasBorders => fields is { AreNamed: true };

    public override ReadOnlySpan<int> Borders(int doc) => fields is { AreNamed: true } ? fields[doc] : [];

    public override PostingList Postings(long key) =>
        stored is PackedPostings ? base.Postings(key) : BuildPostings(key);

    public override PostingList PostingsInPassing(long key) => IsLarge ? BuildPostings(key) : Postings(key);

    public override Term Term(long key, int count)
    {
        var index = BuildTime.Of(inverted);
        var starts = index.Starts.Span;
        return new Term(this, key, count, starts[(int)key + 1] - starts[(int)key], index.Cfs.Span[(int)key]);
    }

    // Feedback reads a thousand terms for a query, and a call for each would cost more than the rest.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Terms(ReadOnlySpan<long> keys, ReadOnlySpan<int> counts, Span<Term> terms)
    {
        var starts = BuildTime.Of(inverted).Starts.Span;
        var cfs = BuildTime.Of(inverted).Cfs.Span;
        for (var i = 0; i < terms.Length; i++)
        {
            var key = (int)keys[i];
            terms[i] = new Term(this, key, counts[i], starts[key + 1] - starts[key], cfs[key]);
        }
    }

    protected override PostingList BuildPostings(long key) => BuildTime.Of(inverted)[(int)key];

    protected override int[] MeasureDocuments() => stream.Lengths();
}
