namespace RankEvolve;

/// <summary>A frequent term as one byte per document, a quarter of what a column of impacts takes.</summary>
/// <param name="Codes">The frequency, or 0 where the term is absent or its frequency does not fit.</param>
/// <param name="Overflow">The postings whose frequency does not fit.</param>
sealed record TfColumn(byte[] Codes, PostingList Overflow)
{
    // As many as one 256-bit shuffle can look up.
    public const int CodeCount = 8;

    public static TfColumn Of(PostingList postings, int documentCount)
    {
        var codes = new byte[Kernels.Padded(documentCount)];
        var overflow = new PostingWriter();
        var docs = postings.Docs.Span;
        var tfs = postings.Tfs.Span;
        for (var i = 0; i < docs.Length; i++)
        {
            if (tfs[i] < CodeCount)
                codes[docs[i]] = (byte)tfs[i];
            else
                overflow.Add(docs[i], tfs[i]);
        }
        return new TfColumn(codes, overflow.Finish());
    }
}
