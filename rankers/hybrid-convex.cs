namespace RankEvolve.Rankers;

/// <summary>A weighted sum of BM25 and cosines, each scaled from 0 to 1 over its own best documents.</summary>
public sealed class HybridConvex : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 0.9f; // how fast repeats of a term stop counting
    const float B = 0.4f; // how much a long document is discounted
    const float DenseWeight = 0.5f; // the vectors' share, from 0 to 1; BM25 has the rest
    const int Depth = 100; // how much of each ranking is read

    readonly Channel words;
    readonly Impacts saturation;
    readonly Vectors vectors;

    // Document representation
    public HybridConvex(Corpus corpus)
    {
        words = corpus.Words;
        vectors = corpus.Vectors;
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
        var lexical = scores.Top(Depth);
        scores.Clear();
        AddScaled(lexical, 1 - DenseWeight, scores);
        AddScaled(vectors.Cosines(query).Nearest(Depth), DenseWeight, scores);
    }

    // Min-max normalisation. Where all scores are equal, each is 1.
    static void AddScaled(ScoredDoc[] ranking, float weight, Scores scores)
    {
        foreach (var (doc, score) in ranking)
        {
            var range = ranking[0].Score - ranking[^1].Score;
            scores.Add(doc, weight * (range > 0 ? (score - ranking[^1].Score) / range : 1));
        }
    }
    // EVOLVE-BLOCK-END
}
