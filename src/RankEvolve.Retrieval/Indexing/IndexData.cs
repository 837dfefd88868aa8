namespace RankEvolve;

/// <summary>An analysed corpus, in arrays or in a mapped file. Nothing in it changes once it is built.</summary>
/// <param name="Analyzer">What made the words.</param>
/// <param name="Ids">The documents' ids, whose order numbers the documents.</param>
/// <param name="TiePlaces">Each document's place when the ids are sorted bytewise.</param>
/// <param name="Forms">The distinct surface forms.</param>
/// <param name="Surface">Each document as surface forms.</param>
/// <param name="Vocabulary">The distinct words.</param>
/// <param name="Words">Each document as words, title first.</param>
/// <param name="TitleLengths">How many of a document's words are its title.</param>
/// <param name="Postings">The postings of the words.</param>
/// <param name="RepeatedIds">How many documents were left out for repeating an id.</param>
/// <param name="FirstRepeatedId">The first such id.</param>
sealed record IndexData(
    Analyzer Analyzer,
    StringTable Ids,
    ReadOnlyMemory<int> TiePlaces,
    StringTable Forms,
    TokenStream Surface,
    StringTable Vocabulary,
    TokenStream Words,
    ReadOnlyMemory<int> TitleLengths,
    InvertedIndex Postings,
    int RepeatedIds,
    string? FirstRepeatedId)
{
    const int LargeCorpusTokens = 50_000_000;

    public static IndexData Build(IEnumerable<Document> documents, Analyzer analyzer, int threads)
    {
        var text = SurfaceText.Read(documents, threads);
        ReleaseScratch(text.Stream.Tokens.Length);
        var tiePlaces = threads > 1 ? Task.Run(() => TieOrder.Of(text.Ids)) : Task.FromResult(TieOrder.Of(text.Ids));
        var mapping = VocabularyMapping.Build(text.Forms, analyzer.CreateReader, threads);
        var titleLengths = TitleLengthsInWords(text, mapping.Rows.Lengths());
        ReleaseScratch(text.Stream.Tokens.Length);
        var words = text.Stream.Expand(mapping.Rows, threads);
        var postings = InvertedIndex.Of(words, mapping.Targets.Count, threads);
        return new IndexData(
            analyzer, text.Ids, tiePlaces.Result, text.Forms, text.Stream, mapping.Targets, words, titleLengths,
            postings, text.Repeated.Count, text.Repeated.FirstOrDefault());
    }

    static int[] TitleLengthsInWords(SurfaceText text, int[] wordsPerForm)
    {
        var lengths = new int[text.Ids.Count];
        for (var doc = 0; doc < lengths.Length; doc++)
        {
            foreach (var form in text.Stream[doc][..text.TitleLengths[doc]])
                lengths[doc] += wordsPerForm[form];
        }
        return lengths;
    }

    // A phase leaves garbage as large as its result, which would otherwise add gigabytes to the peak.
    public static void ReleaseScratch(int tokens)
    {
        if (tokens > LargeCorpusTokens)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
