namespace RankEvolve;

/// <summary>The words of the title, or those that follow it.</summary>
sealed class FieldSpace(MemoryBudget budget, TokenSpace words, ReadOnlyMemory<int> titleLengths, bool title)
    : TokenSpace(budget, words.DocumentCount, words.Vocabulary)
{
    public override ReadOnlySpan<int> Tokens(int doc) =>
        title ? words.Tokens(doc)[..titleLengths.Span[doc]] : words.Tokens(doc)[titleLengths.Span[doc]..];

    protected override PostingList BuildPostings(long key)
    {
        var postings = new PostingWriter();
        foreach (var doc in words.Postings(key).Docs.Span)
            postings.Add(doc, Tokens(doc).Count((int)key));
        return postings.Finish();
    }

    protected override int[] MeasureDocuments() =>
        [.. Enumerable.Range(0, DocumentCount).Select(doc => Tokens(doc).Length)];
}
