namespace RankEvolve.Rankers;

// SEED-KIND: composable
/// <summary>BM25 as a composable seed: evolution may rewrite and add primitives, but not their pipeline.</summary>
public sealed class Bm25Composable : Ranker
{
    readonly Channel words;
    readonly Impacts saturation;

    public Bm25Composable(Corpus corpus)
    {
        words = corpus.Words;
        saturation = words.Impacts((term, tf, doc) => Saturation(term, tf, LengthNorm(doc)));
    }

    public override void Score(Query query, Scores scores)
    {
        var terms = words.Terms(query);
        var matched = scores.NewAccumulator();
        var total = 0f;
        foreach (var term in terms)
        {
            var weight = QueryWeight(term, terms.Length) * Idf(term);
            scores.Add(saturation, term, weight);
            matched.Add(term, weight);
            total += weight;
        }
        scores.Rescore((doc, evidence) => DocumentScore(doc, evidence, total > 0 ? matched[doc] / total : 0));
    }

    // EVOLVE-BLOCK-START
    const float K1 = 0.9f; // how fast repeats of a term stop counting
    const float B = 0.4f; // how much a long document is discounted

    // How much a match of the term tells
    float Idf(Term term) => MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f));

    // How long the document is, with 1 for an average one
    float LengthNorm(int doc) => 1 - B + B * words.Length(doc) / words.AverageLength;

    // What tf occurrences in a document are worth
    static float Saturation(Term term, int tf, float norm) => tf / (tf + K1 * norm);

    // How much the query wants the term
    static float QueryWeight(Term term, int queryTerms) => term.Count;

    // The final score, from the sum over terms and the share of the query's weight that the document matches
    static float DocumentScore(int doc, float evidence, float coverage) => evidence;
    // EVOLVE-BLOCK-END
}
