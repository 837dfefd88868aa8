namespace RankEvolve.Rankers;

/// <summary>BM25 with RM3 feedback: the query is expanded with the terms of its own best documents.</summary>
public sealed class Bm25Rm3 : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 0.9f; // how fast repeats of a term stop counting
    const float B = 0.4f; // how much a long document is discounted
    const int FeedbackDocuments = 10;
    const int FeedbackTerms = 10;
    const float CommonShare = 0.1f; // a term in more of the documents than this is no use as feedback
    const float QueryShare = 0.5f; // the original query's part of the final one

    readonly Channel words;
    readonly Impacts saturation;

    // Document representation
    public Bm25Rm3(Corpus corpus)
    {
        words = corpus.Words;
        saturation = words.Impacts((term, tf, doc) =>
            tf / (tf + K1 * (1 - B + B * words.Length(doc) / words.AverageLength)));
    }

    // Query representation
    float Idf(Term term) => MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f));

    (Term Term, float Weight)[] Feedback(Scores scores)
    {
        var weights = scores.NewTermWeights();
        foreach (var (doc, score) in scores.Top(FeedbackDocuments))
        {
            foreach (var term in words.Terms(doc))
            {
                if (term.Df <= CommonShare * words.DocumentCount)
                    weights.Add(term, score * term.Count / words.Length(doc));
            }
        }
        return weights.Top(FeedbackTerms);
    }

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        var terms = words.Terms(query);
        foreach (var term in terms)
            scores.Add(saturation, term, term.Count * Idf(term));

        var feedback = Feedback(scores);
        var feedbackTotal = feedback.Sum(entry => entry.Weight);
        scores.Rescore((doc, score) => QueryShare * score / query.Words.Length);
        foreach (var (term, weight) in feedback)
            scores.Add(saturation, term, (1 - QueryShare) * weight / feedbackTotal * Idf(term));
    }
    // EVOLVE-BLOCK-END
}
