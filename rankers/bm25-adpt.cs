namespace RankEvolve.Rankers;

/// <summary>BM25-adpt (Lv and Zhai, 2011): IDF and k1 come from what each repeat of a term tells.</summary>
public sealed class Bm25Adpt : Ranker
{
    // EVOLVE-BLOCK-START
    const float B = 0.3f; // how much a long document is discounted
    const int MostRepeats = 20;
    const float DefaultK = 1.2f; // for a term with too few repeats to fit

    readonly Channel words;
    readonly Impacts saturation;

    // Document representation
    public Bm25Adpt(Corpus corpus)
    {
        words = corpus.Words;
        saturation = words.Impacts(term =>
        {
            var gains = Gains(term);
            var idf = (float)Math.Max(gains[1], 0);
            var k = idf > 0 ? FitK(gains) : DefaultK;
            return (tf, doc) => idf * (k + 1) * tf / (k * Norm(doc) + tf);
        });
    }

    float Norm(int doc) => 1 - B + B * words.Length(doc) / words.AverageLength;

    // The information gained, in bits, by going from r occurrences to r + 1.
    double[] Gains(Term term)
    {
        var frequencies = words.Postings(term).Select(p => p.Tf / Norm(p.Doc)).ToArray();
        var last = Math.Clamp((int)(frequencies.Max() + 1.5f), 2, MostRepeats);
        var reaching = new int[last + 2];
        foreach (var frequency in frequencies)
        {
            for (var r = 2; r < reaching.Length && frequency >= r - 0.5f; r++)
                reaching[r]++;
        }
        reaching[0] = words.DocumentCount;
        reaching[1] = term.Df;

        var prior = Math.Log2((term.Df + 0.5) / (words.DocumentCount + 1));
        double Gain(int r) => Math.Log2((reaching[r + 1] + 0.5) / (reaching[r] + 1)) - prior;
        return [.. Enumerable.Range(0, last + 1).Select(Gain)];
    }

    // The k whose saturation curve is nearest to the gains, by ternary search.
    static float FitK(double[] gains)
    {
        var repeats = Enumerable.Range(1, gains.Length - 1).Where(r => gains[r] >= 0).ToArray();
        if (repeats.Length < 2)
            return DefaultK;
        double Error(double k) => repeats.Sum(r => Math.Pow(gains[r] / gains[1] - (k + 1) * r / (k + r), 2));

        double low = 0.1, high = 10;
        while (high - low > 1e-4)
        {
            var third = (high - low) / 3;
            (low, high) = Error(low + third) < Error(high - third) ? (low, high - third) : (low + third, high);
        }
        return (float)low;
    }

    // Query representation
    static float Weight(Term term) => term.Count;

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(saturation, term, Weight(term));
    }
    // EVOLVE-BLOCK-END
}
