namespace RankEvolve.Rankers;

/// <summary>Query likelihood with Jelinek-Mercer smoothing.</summary>
public sealed class QlJm : Ranker
{
    // EVOLVE-BLOCK-START
    const float Lambda = 0.1f; // the collection's share of the mixture

    readonly Channel words;
    readonly Impacts likelihood;

    // Document representation
    public QlJm(Corpus corpus)
    {
        words = corpus.Words;
        likelihood = words.Impacts((term, tf, doc) =>
            MathF.Log(1 + (1 - Lambda) * tf / (Lambda * words.Length(doc) * Background(term))));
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
