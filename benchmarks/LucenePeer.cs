using Lucene.Net.Analysis.En;
using Lucene.Net.Documents;
using Lucene.Net.Index;
using Lucene.Net.Search;
using Lucene.Net.Search.Similarities;
using Lucene.Net.Store;
using Lucene.Net.Util;
using LuceneQuery = Lucene.Net.Search.Query;

namespace RankEvolve.Benchmarks;

/// <summary>Lucene.NET's BM25 at its quickest: one segment in memory, no positions, nothing stored.</summary>
sealed class LucenePeer : IDisposable
{
    const string Body = "text";

    static readonly EnglishAnalyzer English = new(LuceneVersion.LUCENE_48);
    static readonly BM25Similarity Bm25 = new(0.9f, 0.4f);

    readonly RAMDirectory directory = new();
    readonly DirectoryReader reader;
    readonly IndexSearcher searcher;

    /// <summary>Indexes on one thread. A hit's number is its document's place in the list.</summary>
    public LucenePeer(IEnumerable<Document> documents)
    {
        var type = new FieldType { IsIndexed = true, IsTokenized = true, IndexOptions = IndexOptions.DOCS_AND_FREQS };
        var field = new Field(Body, "", type);
        var config = new IndexWriterConfig(LuceneVersion.LUCENE_48, English)
        {
            Similarity = Bm25,
            RAMBufferSizeMB = 512,
        };
        using (var writer = new IndexWriter(directory, config))
        {
            foreach (var document in documents)
            {
                field.SetStringValue($"{document.Title} {document.Text}");
                writer.AddDocument([field]);
            }
        }
        reader = DirectoryReader.Open(directory);
        searcher = new IndexSearcher(reader) { Similarity = Bm25 };
    }

    public static LuceneQuery Parse(string text)
    {
        var words = new List<string>();
        Analyzer.English.CreateReader()(text, words);
        var query = new BooleanQuery(disableCoord: true);
        foreach (var (word, count) in words.CountBy(word => word))
            query.Add(new TermQuery(new Lucene.Net.Index.Term(Body, word)) { Boost = count }, Occur.SHOULD);
        return query;
    }

    public ScoreDoc[] Search(LuceneQuery query, int top) => searcher.Search(query, top).ScoreDocs;

    public void Dispose()
    {
        reader.Dispose();
        directory.Dispose();
    }
}
