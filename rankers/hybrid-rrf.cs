namespace RankEvolve.Rankers;

/// <summary>Reciprocal-rank fusion of BM25 and vectors (Cormack, Clarke and Büttcher, 2009).</summary>
public sealed class HybridRrf : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 0.9f; // how fast repeats of a term stop counting
    const float B = 0.4f; // how much a long document is discounted
    const float RankOffset = 60f; // how little the first ranks stand out
    const int Depth = 1000; // how much of each ranking is read

    readonly Channel words;
    readonly Impacts saturation;
    readonly Vectors vectors;

    // Document representation
    public HybridRrf(Corpus corpus)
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
        AddRanks(lexical, scores);
        AddRanks(vectors.Cosines(query).Nearest(Depth), scores);
    }

    static void AddRanks(ScoredDoc[] ranking, Scores scores)
    {
        for (var place = 0; place < ranking.Length; place++)
            scores.Add(ranking[place].Doc, 1 / (RankOffset + place + 1));
    }
    // EVOLVE-BLOCK-END
}
