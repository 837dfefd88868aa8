namespace RankEvolve.Tests.Retrieval;

public class PackingTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2000)]
    public void A_saved_index_gives_back_every_token_and_posting(int documents)
    {
        using var folder = new TempFolder();
        Document[] odd = [new("long", string.Concat(Enumerable.Repeat("echo ", 70_000))), new("mixed", "The x-ray of")];
        var built = SearchIndex.Build(new RandomCorpus(7, documents).Documents.Concat(documents > 1 ? odd : []));
        built.Save(folder["index"]);

        using var opened = SearchIndex.Open(folder["index"]);

        var (before, after) = (built.Data, opened.Data);
        Assert.Equal(before.Surface.Whole().Tokens.Span, after.Surface.Whole().Tokens.Span);
        for (var doc = 0; doc < built.Count; doc++)
            Assert.Equal(before.Words[doc], ((PackedTokens)after.Words).Unpack(doc, doc + 1));
        for (var term = 0; term < before.Vocabulary.Count; term++)
        {
            Assert.Equal(before.Postings[term].Docs.Span, after.Postings[term].Docs.Span);
            Assert.Equal(before.Postings[term].Tfs.Span, after.Postings[term].Tfs.Span);
        }
    }
}
