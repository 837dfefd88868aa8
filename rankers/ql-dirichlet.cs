namespace RankEvolve.Rankers;

/// <summary>Query likelihood with Dirichlet smoothing, clamped at 0 for each term as in Lucene.</summary>
public sealed class QlDirichlet : Ranker
{
    // EVOLVE-BLOCK-START
    const float Mu = 2000f; // how many tokens of the collection each document is mixed with

    readonly Channel words;
    readonly Impacts likelihood;

    // Document representation
    public QlDirichlet(Corpus corpus)
    {
        words = corpus.Words;
        likelihood = words.Impacts((term, tf, doc) =>
            MathF.Max(0, MathF.Log(1 + tf / (Mu * Background(term))) + MathF.Log(Mu / (words.Length(doc) + Mu))));
    }

    // Collection language model
    float Background(Term term) => (float)term.Cf / words.TokenCount;

    // Query representation
    static float Weight(Term term) => term.Count;

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(likelihood, term, Weight(term));
    }
    // EVOLVE-BLOCK-END
}
