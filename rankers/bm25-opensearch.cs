namespace RankEvolve.Rankers;

// SEED-KIND: opensearch
/// <summary>BM25 as OpenSearch computes it, and a seed whose descendants can all be shipped there.</summary>
public sealed class Bm25OpenSearch : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 0.9f; // how fast repeats of a term stop counting
    const float B = 0.4f; // how much a long document is discounted

    readonly IndexedChannel words;
    readonly Impacts wordImpacts;

    // Document representation
    public Bm25OpenSearch(Corpus corpus)
    {
        words = corpus.Words.Indexed();
        wordImpacts = words.Impacts((term, tf, doc) =>
            Saturation(tf, 1 - B + B * words.Length(doc) / words.AverageLength));
    }

    static float Saturation(int tf, float norm) => tf / (tf + K1 * norm);

    // Query representation
    static float Weight(IndexedChannel channel, Term term) =>
        term.Count * MathF.Log(1 + (channel.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f));

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(wordImpacts, term, Weight(words, term));
    }
    // EVOLVE-BLOCK-END
}
