namespace RankEvolve;

/// <summary>A frequent term as one byte per document, a quarter of what a column of impacts takes.</summary>
/// <param name="Codes">The frequency, or 0 where the term is absent or its frequency does not fit.</param>
/// <param name="Overflow">The postings whose frequency does not fit.</param>
sealed record TfColumn(byte[] Codes, PostingList Overflow)
{
    public static TfColumn Of(PostingList postings, int documentCount)
    {
        var codes = new byte[Kernels.Padded(documentCount)];
        var overflow = new PostingWriter();
        var docs = postings.Docs.Span;
        var tfs = postings.Tfs.Span;
        for (var i = 0; i < docs.Length; i++)
        {
            if (tfs[i] < CodeTable.Size)
                codes[docs[i]] = (byte)tfs[i];
            else
                overflow.Add(docs[i], tfs[i]);
        }
        return new TfColumn(codes, overflow.Finish());
    }
}
