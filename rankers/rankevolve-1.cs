namespace RankEvolve.Rankers;

/// <summary>Bursty word and sub-word matching, then feedback that holds back when it has little to add.</summary>
public sealed class RankEvolve1 : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 1.8f; // how fast repeats of a term stop counting
    const float B = 0.85f; // how much a long document is discounted
    const float Burstiness = 0.6f; // the power of a term's mean frequency where it occurs
    const float RepeatPower = 0.7f; // how repeats in the query level off
    const float GramWeight = 0.6f; // of a 4-gram against a whole word
    const float TitleWeight = 0.3f; // of a query word in the title
    const int FeedbackDocuments = 10;
    const int FeedbackTerms = 60;
    const float Sharpness = 3f; // how fast a feedback document's say falls with its score
    const float EvidencePower = 0.4f; // how feedback's weight grows with document length over query length

    readonly Channel words, grams, titles, pairs;
    readonly Impacts wordImpacts, gramImpacts, pairImpacts;

    // Document representation
    public RankEvolve1(Corpus corpus)
    {
        words = corpus.Words;
        grams = words.Split(Grams);
        titles = corpus.Titles;
        pairs = words.Pairs(window: 3, ordered: false);
        var halfway = corpus.PerDocument(doc => K1 * (1 - B + B * words.Length(doc) / words.AverageLength));
        wordImpacts = words.Impacts((term, tf, doc) => tf / (tf + halfway[doc]));
        gramImpacts = grams.Impacts((term, tf, doc) => tf / (tf + halfway[doc]));
        pairImpacts = pairs.Impacts((term, tf) => tf / (tf + K1));
    }

    // 4-grams find a word inside a compound, and relatives that the stemmer leaves apart. "^" marks the beginning.
    static IEnumerable<string> Grams(string word)
    {
        var marked = "^" + word;
        return Enumerable.Range(0, Math.Max(marked.Length - 3, 0)).Select(start => marked.Substring(start, 4));
    }

    // Query representation
    float Idf(Term term) => MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f));

    // A term that repeats wherever it occurs is a topic. One that is sprinkled about is not, however rare.
    float Weight(Term term) =>
        MathF.Pow(term.Count, RepeatPower) * Idf(term) * MathF.Pow((float)term.Cf / term.Df, Burstiness);

    // The centroid of the best documents, each a tf-idf vector of unit length weighed by a softmax of its score.
    (Term Term, float Weight)[] Feedback(ScoredDoc[] best, float peak, TermWeights centroid)
    {
        foreach (var (doc, score) in best)
        {
            // A word that no other document has cannot find one.
            var terms = words.Terms(doc);
            var vector = Array.ConvertAll(terms, term => term.Df > 1 ? term.Count * Idf(term) : 0);
            var length = MathF.Sqrt(vector.Sum(value => value * value));
            var trust = MathF.Exp(Sharpness * (MathF.Min(score / peak, 1) - 1));
            for (var i = 0; i < terms.Length; i++)
            {
                if (vector[i] > 0)
                    centroid.Add(terms[i], trust * vector[i] / length);
            }
        }
        return centroid.Top(FeedbackTerms);
    }

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        var queryMass = 0f;
        void Match(Impacts impacts, Term term, float weight)
        {
            scores.Add(impacts, term, weight);
            queryMass += weight;
        }

        foreach (var term in words.Terms(query))
            Match(wordImpacts, term, Weight(term));
        foreach (var gram in grams.Terms(query))
            Match(gramImpacts, gram, GramWeight * Weight(gram));

        // A title names the subject, and neighbours in the query that are near in a document are likely a phrase.
        foreach (var term in titles.Terms(query))
            scores.Add(term, TitleWeight * Idf(term));
        foreach (var pair in pairs.Terms(query))
            scores.Add(pairImpacts, pair, Idf(pair));

        var best = scores.Top(FeedbackDocuments);
        if (best.Length == 0)
            return;

        // A near copy of the query outscores everything, and must not silence the others: its lead is capped.
        var peak = MathF.Min(best[0].Score, 1.25f * best[Math.Min(1, best.Length - 1)].Score);
        var feedback = Feedback(best, peak, scores.NewTermWeights());
        var feedbackMass = feedback.Sum(entry => entry.Weight * Idf(entry.Term));

        // Long documents have much to add to a short query. Short ones have little to add to a long one.
        var evidence = MathF.Pow(words.AverageLength / query.Words.Length, EvidencePower);
        foreach (var (term, weight) in feedback)
            scores.Add(wordImpacts, term, evidence * queryMass * weight * Idf(term) / feedbackMass);

        // Feedback is for recall. It should not unseat what the query itself matched best.
        foreach (var (doc, score) in best)
            scores.Add(doc, score * MathF.Pow(MathF.Min(score / peak, 1), 8));
    }
    // EVOLVE-BLOCK-END
}
