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
/// <param name="SurfaceFields">The fields of the surface forms, if the fields are named.</param>
/// <param name="Attributes">The attributes, in order.</param>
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
    FieldLayout Fields,
    FieldLayout? SurfaceFields,
    ImmutableArray<AttributeColumn> Attributes,
    InvertedIndex Postings,
    int RepeatedIds,
    string? FirstRepeatedId)
{
    const int LargeCorpusTokens = 50_000_000;

    /// <summary>How many of each document's words are its title.</summary>
    public ReadOnlyMemory<int> TitleLengths => Words.Lengths()
        .Select((length, doc) => Fields.Extent(doc, Fields.TitleField, length))
        .Select(title => title.End - title.Start).ToArray();

    public static IndexData Build(IEnumerable<Document> documents, Analyzer analyzer, int threads)
    {
        var text = SurfaceText.Read(documents, threads);
        ReleaseScratch(text.Stream.Tokens.Length);
        var tiePlaces = threads > 1 ? Task.Run(() => TieOrder.Of(text.Ids)) : Task.FromResult(TieOrder.Of(text.Ids));
        var mapping = VocabularyMapping.Build(text.Forms, analyzer.CreateReader, threads);
        var fields = text.Fields.Expand(text.Stream, mapping.Rows.Lengths());
        ReleaseScratch(text.Stream.Tokens.Length);
        var words = text.Stream.Expand(mapping.Rows, threads);
        var postings = InvertedIndex.Of(words, mapping.Targets.Count, threads);
        return new IndexData(
            analyzer, text.Ids, tiePlaces.Result, text.Forms, text.Stream, mapping.Targets, words, fields,
            fields.AreNamed ? text.Fields : null, text.Attributes, postings,
            text.Repeated.Count, text.Repeated.FirstOrDefault());
    }

    // A phase leaves garbage as large as its result, which would otherwise add gigabytes to the peak.
    public static void ReleaseScratch(int tokens)
    {
        if (tokens > LargeCorpusTokens)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
