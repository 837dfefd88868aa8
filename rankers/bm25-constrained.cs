namespace RankEvolve.Rankers;

// SEED-KIND: constrained
/// <summary>BM25 as a constrained seed: evolution may only set its constants and choose among its variants.</summary>
public sealed class Bm25Constrained : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 0.9f; // how fast repeats of a term stop counting
    const float B = 0.4f; // how much a long document is discounted
    const float K3 = 8f; // how fast repeats in the query stop counting, under QueryWeighting.Saturated
    const IdfForm Rarity = IdfForm.Lucene;
    const TfSaturation Saturation = TfSaturation.Bm25;
    const LengthNormalization Normalization = LengthNormalization.Linear;
    const QueryWeighting Weighting = QueryWeighting.Count;
    // EVOLVE-BLOCK-END

    enum IdfForm { Lucene, Robertson, Atire, Bm25Plus }

    enum TfSaturation { Bm25, Bm25L, Bm25Plus, Logarithm, DoubleLogarithm }

    enum LengthNormalization { Linear, Power, Logarithm, None }

    enum QueryWeighting { Count, Saturated, SquareRoot, Once }

    readonly Channel words;
    readonly Impacts saturation;

    public Bm25Constrained(Corpus corpus)
    {
        words = corpus.Words;
        saturation = words.Impacts((term, tf, doc) => Saturate(tf, Norm(words.Length(doc), words.AverageLength)));
    }

    static float Idf(int n, int df) => Rarity switch
    {
        IdfForm.Robertson => MathF.Max(0, MathF.Log((n - df + 0.5f) / (df + 0.5f))),
        IdfForm.Atire => MathF.Log((float)n / df),
        IdfForm.Bm25Plus => MathF.Log((n + 1f) / df),
        _ => MathF.Log(1 + (n - df + 0.5f) / (df + 0.5f)),
    };

    static float Saturate(int tf, float norm) => Saturation switch
    {
        TfSaturation.Bm25L => (tf / norm + 0.5f) / (K1 + tf / norm + 0.5f),
        TfSaturation.Bm25Plus => 1 + (K1 + 1) * tf / (tf + K1 * norm),
        TfSaturation.Logarithm => MathF.Log(1 + tf / (K1 * norm)),
        TfSaturation.DoubleLogarithm => (1 + MathF.Log(1 + MathF.Log(tf))) / norm,
        _ => tf / (tf + K1 * norm),
    };

    static float Norm(int length, float average) => Normalization switch
    {
        LengthNormalization.Power => MathF.Pow(length / average, B),
        LengthNormalization.Logarithm => 1 - B + B * MathF.Log2(1 + length / average),
        LengthNormalization.None => 1,
        _ => 1 - B + B * length / average,
    };

    static float QueryWeight(int count) => Weighting switch
    {
        QueryWeighting.Saturated => (K3 + 1) * count / (K3 + count),
        QueryWeighting.SquareRoot => MathF.Sqrt(count),
        QueryWeighting.Once => 1,
        _ => count,
    };

    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(saturation, term, QueryWeight(term.Count) * Idf(words.DocumentCount, term.Df));
    }
}
