namespace RankEvolve.Rankers;

/// <summary>BM25T (Lv and Zhai, 2012): each term has the k1 that its own frequencies imply.</summary>
public sealed class Bm25T : Ranker
{
    // EVOLVE-BLOCK-START
    const float B = 0.3f; // how much a long document is discounted

    readonly Channel words;
    readonly Impacts saturation;

    // Document representation
    public Bm25T(Corpus corpus)
    {
        words = corpus.Words;
        saturation = words.Impacts(term =>
        {
            var k = SolveK(words.Postings(term).Average(p => Math.Log(1 + p.Tf / Norm(p.Doc))));
            return (tf, doc) => (k + 1) * tf / (k * Norm(doc) + tf);
        });
    }

    float Norm(int doc) => 1 - B + B * words.Length(doc) / words.AverageLength;

    // Under a log-logistic model the mean of ln(1 + c) is k ln k / (k - 1), which rises with k.
    static float SolveK(double meanLogFrequency)
    {
        double low = 0.1, high = 10;
        while (high - low > 1e-6)
        {
            var k = (low + high) / 2;
            var implied = k == 1 ? 1 : k * Math.Log(k) / (k - 1);
            (low, high) = implied < meanLogFrequency ? (k, high) : (low, k);
        }
        return (float)low;
    }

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
