using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>An analysed corpus, in arrays or in a mapped file. Nothing in it changes once it is built.</summary>
/// <param name="Analyzer">What made the words.</param>
/// <param name="Ids">The documents' ids, whose order numbers the documents.</param>
/// <param name="TiePlaces">Each document's place when the ids are sorted bytewise.</param>
/// <param name="Forms">The distinct surface forms.</param>
/// <param name="Surface">Each document as surface forms.</param>
/// <param name="Vocabulary">The distinct words.</param>
/// <param name="Words">Each document as words, field after field.</param>
/// <param name="Fields">The fields of the words.</param>
/// <param name="Postings">The postings of the words.</param>
sealed record IndexData(
    Analyzer Analyzer,
    StringTable Ids,
    ReadOnlyMemory<int> TiePlaces,
    StringTable Forms,
    TokenRows Surface,
    StringTable Vocabulary,
    TokenRows Words,
    FieldLayout Fields,
    PostingLists Postings)
{
    const int LargeCorpusTokens = 50_000_000;

    /// <summary>The words of each surface form, for saving. Null in an index that was opened.</summary>
    public TokenStream? FormWords { get; init; }

    /// <summary>The fields of the surface forms. Null in an index in format 1.</summary>
    public FieldLayout? SurfaceFields { get; init; }

    public ImmutableArray<AttributeColumn> Attributes { get; init; } = [];

    /// <summary>How many documents were left out for repeating an id.</summary>
    public int RepeatedIds { get; init; }

    public string? FirstRepeatedId { get; init; }

    public static IndexData Build(IEnumerable<Document> documents, Analyzer analyzer, int threads)
    {
        var text = SurfaceText.Read(documents, analyzer, threads);
        ReleaseScratch(text.Stream.Tokens.Length);
        var tiePlaces = threads > 1 ? Task.Run(() => TieOrder.Of(text.Ids)) : Task.FromResult(TieOrder.Of(text.Ids));
        var mapping = VocabularyMapping.Build(text.Forms, analyzer.CreateReader, threads);
        var fields = text.Fields.Expand(text.Stream, mapping.Rows.Lengths());
        ReleaseScratch(text.Stream.Tokens.Length);
        var words = text.Stream.Expand(mapping.Rows, threads);
        var postings = InvertedIndex.Of(words, mapping.Targets.Count, threads);
        return new IndexData(
            analyzer, text.Ids, tiePlaces.Result, text.Forms, text.Stream, mapping.Targets, words, fields, postings)
        {
            FormWords = mapping.Rows,
            SurfaceFields = text.Fields,
            Attributes = text.Attributes,
            RepeatedIds = text.Repeated.Count,
            FirstRepeatedId = text.Repeated.FirstOrDefault(),
        };
    }

    // A phase leaves garbage as large as its result, which would otherwise add gigabytes to the peak.
    public static void ReleaseScratch(int tokens)
    {
        if (tokens > LargeCorpusTokens)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
