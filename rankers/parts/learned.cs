namespace RankEvolve.Rankers.Parts;

/// <summary>What rankevolve-learned takes from other queries' judgments. Each statement of Score is a part.</summary>
public sealed class LearnedParts : Ranker
{
    const float K1 = 1.2f; // how fast repeats of a term stop counting
    const float B = 0.75f; // how much a long document is discounted
    const float LearnedRecallWeight = 1.5f; // of how often relevant documents hold a query word, against the usual
    const float LearnedTranslationWeight = 1f; // of the keywords that answered other queries with a query word
    const float LearnedKeywordWeight = 0.25f; // of the keywords that answered similar queries
    const float LearnedAnswerPrior = -0.05f; // of having answered any other query; a loss if this is negative
    const float LearnedVoteWeight = 1f; // of a document that answered similar queries
    const float LearnedFieldWeight = 0.1f; // of a query word among the queries that a document answered
    const float LearnedCompanyWeight = 0.7f; // of a document that was relevant together with the best ones
    const float LearnedTailVoteWeight = 4f; // what votes add below the top 10
    const float LearnedTailCompanyWeight = 1f; // what company adds there
    const float LearnedVotePower = 4f; // how steeply a query's vote rises with its likeness to this one

    readonly Channel words;
    readonly Impacts saturation;

    public LearnedParts(Corpus corpus)
    {
        words = corpus.Words;
        saturation = words.Impacts((term, tf, doc) =>
            tf / (tf + K1 * (1 - B + B * words.Length(doc) / words.AverageLength)));
    }

    float Weight(Term term) =>
        term.Count * MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f));

    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(saturation, term, (Emphasis(query, term.Text) - 1) * Weight(term));
        Translate(query, scores);
        BorrowKeywords(query, scores);
        WeighAnswers(query, scores);
        AddVotes(query, scores, LearnedVoteWeight);
        MatchJudgedField(query, scores);
        AddCompany(query, scores, LearnedCompanyWeight);
        FillTailFromJudgments(query, scores);
    }

    // A word that relevant documents seldom hold, such as "explain", counts less. A few queries prove little.
    static float Emphasis(Query query, string token)
    {
        if (query.Judged.Find(token) is not { Recall: { } recall } word)
            return 1;
        var trust = word.Queries / (word.Queries + 3f);
        return MathF.Max(1 + LearnedRecallWeight * trust * (recall - query.Judged.MeanRecall), 0.02f);
    }

    // Evidence is added in proportion to the best score, so that one weight suits short and long queries.
    static float Scaled(float weight, Query query, Scores scores)
    {
        if (query.Judged.Count == 0)
            return 0;
        return scores.Top(1) is [{ Score: > 0 } best] ? weight * best.Score : weight;
    }

    // Adds the terms that the query's words have led to before.
    void Translate(Query query, Scores scores)
    {
        var translations = scores.NewTermWeights();
        foreach (var word in query.Judged.Words())
            foreach (var (term, weight) in word.Translations)
                translations.Add(term, weight * word.Queries / (word.Queries + 2) / query.Words.Length);
        AddTerms(translations, Scaled(LearnedTranslationWeight, query, scores), scores);
    }

    // Adds the keywords of similar queries' documents, which also finds documents that nobody has judged.
    void BorrowKeywords(Query query, Scores scores)
    {
        var (keywords, mass) = (scores.NewTermWeights(), 1f);
        foreach (var (other, cosine) in query.Judged.Similar().Take(10))
        {
            mass += cosine * cosine;
            foreach (var (term, weight) in other.Keywords())
                keywords.Add(term, weight * cosine * cosine);
        }
        AddTerms(keywords, Scaled(LearnedKeywordWeight / mass, query, scores), scores);
    }

    // Searches for the heaviest of these terms too.
    void AddTerms(TermWeights terms, float scale, Scores scores)
    {
        if (scale == 0)
            return;
        foreach (var (term, weight) in terms.Top(20))
            scores.Add(saturation, term, scale * weight);
    }

    // Where queries have documents of their own, one that answered another query is less likely to answer this one.
    static void WeighAnswers(Query query, Scores scores)
    {
        var change = Scaled(LearnedAnswerPrior, query, scores);
        if (change == 0)
            return;
        foreach (var (doc, _) in scores.Top(300))
            scores.Add(doc, query.Judged.TimesRelevant(doc) > 0 ? change : 0);
    }

    // Similar queries vote for their relevant documents, and against those that they rejected.
    static void AddVotes(Query query, Scores scores, float weight)
    {
        var scale = Scaled(weight, query, scores);
        if (scale == 0)
            return;
        var votes = scores.NewAccumulator();
        foreach (var (other, cosine) in query.Judged.Similar())
        {
            var strength = MathF.Pow(cosine, LearnedVotePower);
            foreach (var (doc, gain) in other.Relevant)
                scores.Add(doc, scale * GrowthOfRoot(votes, doc, gain * strength, start: 1));
            foreach (var doc in other.Rejected)
                scores.Add(doc, -scale * strength / 4);
        }
    }

    // Counts a vote, and gives what it adds to the root of the document's votes. So each further one counts less.
    static float GrowthOfRoot(Accumulator votes, int doc, float vote, float start)
    {
        var before = start + votes[doc];
        votes.Add(doc, vote);
        return MathF.Sqrt(before + vote) - MathF.Sqrt(before);
    }

    // BM25, with no discount for length, over the queries that found a document relevant.
    static void MatchJudgedField(Query query, Scores scores)
    {
        var scale = Scaled(LearnedFieldWeight, query, scores);
        if (scale == 0)
            return;
        foreach (var word in query.Judged.Words())
        {
            var rarity = 1 - MathF.Log(word.Queries) / MathF.Log(query.Judged.Count + 1);
            foreach (var (doc, tf) in word.Documents)
                scores.Add(doc, scale * rarity * tf / (tf + 1.2f) / query.Words.Length);
        }
    }

    // The queries that found the best documents relevant vote for their other documents.
    static void AddCompany(Query query, Scores scores, float weight)
    {
        var scale = Scaled(weight, query, scores);
        if (scale == 0 || scores.Top(10) is not [{ Score: > 0 } best, ..] head)
            return;
        var trusted = Array.ConvertAll(head, hit => hit with { Score = MathF.Exp(4 * (hit.Score / best.Score - 1)) });
        var (trust, votes, total) = (scores.NewAccumulator(), scores.NewAccumulator(), trusted.Sum(hit => hit.Score));
        foreach (var (doc, score) in trusted)
            trust.Add(doc, score);
        foreach (var (other, overlap) in query.Judged.Sharing(trusted, 10))
        {
            var size = MathF.Sqrt(other.Relevant.Length);
            foreach (var (doc, gain) in other.Relevant)
            {
                var ofOthers = (overlap - gain * trust[doc]) / total;
                scores.Add(doc, scale * GrowthOfRoot(votes, doc, gain * ofOthers * ofOthers / size, start: 0));
            }
        }
    }

    // Below the top 10 a wrong guess costs little, so votes and company count more there.
    static void FillTailFromJudgments(Query query, Scores scores)
    {
        if (query.Judged.Count == 0)
            return;
        var head = scores.Top(10);
        AddCompany(query, scores, LearnedTailCompanyWeight);
        AddVotes(query, scores, LearnedTailVoteWeight);
        scores.PutFirst(head);
    }
}
