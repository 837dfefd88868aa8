namespace RankEvolve.Rankers;

/// <summary>BM25L (Lv and Zhai, 2011): shifts the normalised frequency in favour of long documents.</summary>
public sealed class Bm25L : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 1.5f; // how fast repeats of a term stop counting
    const float B = 0.75f; // how much a long document is discounted
    const float Delta = 0.5f; // the shift

    readonly Channel words;
    readonly Impacts saturation;

    // Document representation
    public Bm25L(Corpus corpus)
    {
        words = corpus.Words;
        saturation = words.Impacts((term, tf, doc) =>
        {
            var shifted = tf / Norm(doc) + Delta;
            return (K1 + 1) * shifted / (K1 + shifted);
        });
    }

    float Norm(int doc) => 1 - B + B * words.Length(doc) / words.AverageLength;

    // Query representation
    float Weight(Term term) => term.Count * MathF.Log((words.DocumentCount + 1f) / (term.Df + 0.5f));

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(saturation, term, Weight(term));
    }
    // EVOLVE-BLOCK-END
}
