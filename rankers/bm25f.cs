namespace RankEvolve.Rankers;

/// <summary>Robertson, Zaragoza and Taylor's BM25F: BM25 as if each field were repeated by its weight.</summary>
public sealed class Bm25F : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 1.2f; // how fast repeats of a term stop counting
    const float B = 0.75f; // how much a long document is discounted
    const float FirstWeight = 3f; // of a word in the first field, usually the title, against one in any other

    readonly Channel words;
    readonly Impacts saturation;

    // Document representation
    public Bm25F(Corpus corpus)
    {
        words = corpus.Words;
        var firstName = corpus.FieldNames[0];
        var first = corpus.Field(firstName);
        var average = words.AverageLength + (FirstWeight - 1) * first.AverageLength;
        var lengths = corpus.PerDocument(doc => words.Length(doc) + (FirstWeight - 1) * first.Length(doc));
        saturation = corpus.FieldImpacts(
            name => name == firstName ? (tf, doc) => FirstWeight * tf : (tf, doc) => tf,
            (term, tf, doc) => tf / (tf + K1 * (1 - B + B * lengths[doc] / average)));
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
