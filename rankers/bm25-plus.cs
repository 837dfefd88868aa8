namespace RankEvolve.Rankers;

/// <summary>BM25+ (Lv and Zhai, 2011): a match is worth a fixed amount, however long the document.</summary>
public sealed class Bm25Plus : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 1.5f; // how fast repeats of a term stop counting
    const float B = 0.75f; // how much a long document is discounted
    const float Delta = 1f; // the least that a match is worth

    readonly Channel words;
    readonly Impacts saturation;

    // Document representation
    public Bm25Plus(Corpus corpus)
    {
        words = corpus.Words;
        saturation = words.Impacts((term, tf, doc) => Delta + (K1 + 1) * tf / (tf + K1 * Norm(doc)));
    }

    float Norm(int doc) => 1 - B + B * words.Length(doc) / words.AverageLength;

    // Query representation
    float Weight(Term term) => term.Count * MathF.Log((words.DocumentCount + 1f) / term.Df);

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(saturation, term, Weight(term));
    }
    // EVOLVE-BLOCK-END
}
