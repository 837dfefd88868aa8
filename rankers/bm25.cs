namespace RankEvolve.Rankers;

/// <summary>Okapi BM25 with Lucene's IDF and Anserini's constants.</summary>
public sealed class Bm25 : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 0.9f; // how fast repeats of a term stop counting
    const float B = 0.4f; // how much a long document is discounted

    readonly Channel words;
    readonly Impacts saturation;

    // Document representation
    public Bm25(Corpus corpus)
    {
        words = corpus.Words;
        saturation = words.Impacts((term, tf, doc) =>
            tf / (tf + K1 * (1 - B + B * words.Length(doc) / words.AverageLength)));
    }

    // Query representation
    float Weight(Term term) =>
        term.Count * MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f));

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(saturation, term, Weight(term));
    }
    // EVOLVE-BLOCK-END
}
