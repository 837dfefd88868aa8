namespace RankEvolve.Data.Datasets;

/// <summary>Some of a collection's documents, in an index of their own, where they have other numbers.</summary>
sealed class CorpusSample
{
    readonly int[] inWhole;
    readonly Dictionary<int, int> inSample;

    public CorpusSample(IndexedCorpus corpus, SearchIndex whole)
    {
        Corpus = corpus;
        inWhole = [.. Enumerable.Range(0, corpus.Index.Count).Select(doc => whole.Find(corpus.Index.Id(doc)))];
        inSample = inWhole.Index().ToDictionary(doc => doc.Item, doc => doc.Index);
    }

    public IndexedCorpus Corpus { get; }

    public ScoredDoc[] ToWhole(ScoredDoc[] hits) => Array.ConvertAll(hits, hit => hit with { Doc = inWhole[hit.Doc] });

    /// <summary>Those of the documents that the sample has, in the same order.</summary>
    public ScoredDoc[] ToSample(ScoredDoc[] hits) =>
        [.. hits.Where(hit => inSample.ContainsKey(hit.Doc)).Select(hit => hit with { Doc = inSample[hit.Doc] })];

    public QueryEvidence ToSample(QueryEvidence evidence) => evidence with
    {
        Excluded = [.. evidence.Excluded.Where(inSample.ContainsKey).Select(doc => inSample[doc]).Order()],
        Signals = evidence.Signals.ToDictionary(signal => signal.Key, signal => ToSample(signal.Value)),
    };
}
