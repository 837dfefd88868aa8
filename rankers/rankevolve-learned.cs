namespace RankEvolve.Rankers;

/// <summary>rankevolve-2, with what the judgments of other queries say. Without any, it is rankevolve-2.</summary>
public sealed class RankEvolveLearned : Ranker
{
    // EVOLVE-BLOCK-START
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
    const float K1 = 1.4f; // how fast repeats of a term stop counting
    const float B = 0.83f; // how much a long document is discounted
    const float Crowding = 0.15f; // how much a document with many close neighbours is discounted
    const float IdfPower = 1.4f; // how steeply a term's weight rises with its rarity
    const float Burstiness = 0.3f; // the power of a term's mean frequency where it occurs
    const float GramWeight = 1.5f; // of a word's 4-grams, which share it
    const float TitleWeight = 0.45f; // of a 4-gram in the title
    const float NameWeight = 1f; // of a name or number that is written as in the query
    const float PairWeight = 0.6f; // of two stems that follow each other
    const float EarlyGain = 0.8f; // of a query word that opens a document
    const float CoverageGain = 0.4f; // of having every query word, as a share of the best score
    const float FeedbackWeight = 2f; // of the best documents' keywords, against the best score
    const float Spread = 2.6f; // how much of its neighbours' scores a document gets
    const int Head = 30; // the ranks that are read closely, and that feedback and neighbours hardly move

    // An ideograph or kana, an acronym, a word or hump of camelCase, a word of a script without case, or a number.
    static readonly System.Text.RegularExpressions.Regex Piece =
        new(@"[\u3040-\u9fff]|\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{M}]+|[\p{Lo}\p{M}-[\u3040-\u9fff]]+|\d+");

    readonly Channel words, stems, grams, titles, names, pairs;
    readonly Impacts saturation, gramImpacts, titleImpacts, nameImpacts, pairImpacts;
    readonly float[] closeness;

    // Document representation
    public RankEvolveLearned(Corpus corpus)
    {
        var pieces = corpus.Surface.Split(form => Piece.Matches(form).Select(one => one.Value.ToLowerInvariant()));
        var content = pieces.Map(piece => corpus.IsStopWord(piece) ? null : piece);
        words = corpus.Words;
        stems = content.Prefixes(5);
        grams = content.Split(piece => Grams($"^{piece}$"));
        titles = corpus.Titles.Grams(4);
        names = corpus.Surface.Map(form => form.All(char.IsLower) || corpus.IsStopWord(form) ? null : form);
        pairs = stems.Pairs();
        closeness = corpus.PerDocument(doc => 0.5f + stems.Neighbours(doc).Sum(near => near.Score));
        saturation = Saturating(corpus, words, K1);
        gramImpacts = Saturating(corpus, grams, K1);
        titleImpacts = Saturating(corpus, titles, K1);
        nameImpacts = Saturating(corpus, names, K1 / 2);
        pairImpacts = pairs.Impacts((term, tf) => tf / (tf + 1f));
    }

    static IEnumerable<string> Grams(string text) =>
        text.Length < 4 ? [text] : Enumerable.Range(0, text.Length - 3).Select(start => text.Substring(start, 4));

    Impacts Saturating(Corpus corpus, Channel channel, float k1)
    {
        var usual = closeness.DefaultIfEmpty().Average();
        var halfway = corpus.PerDocument(doc => k1 * MathF.Pow(closeness[doc] / usual, Crowding)
            * (1 - B + B * channel.Length(doc) / channel.AverageLength));
        return channel.Impacts((term, tf, doc) => tf / (tf + halfway[doc]));
    }

    // Query representation
    float Weight(Term term) => MathF.Pow(term.Count, 0.65f) * MathF.Pow((float)term.Cf / term.Df, Burstiness)
        * MathF.Pow(MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f)), IdfPower);

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(saturation, term, Weight(term) * Emphasis(query, term.Text));
        foreach (var (token, ofWord) in grams.TermsByToken(query))
        {
            var emphasis = Emphasis(query, token);
            foreach (var gram in ofWord)
                scores.Add(gramImpacts, gram, GramWeight * Weight(gram) * MathF.Pow(ofWord.Length, -0.6f) * emphasis);
        }
        foreach (var term in titles.Terms(query))
            scores.Add(titleImpacts, term, TitleWeight * Weight(term));
        foreach (var name in names.Terms(query))
            scores.Add(nameImpacts, name, NameWeight * Weight(name));
        foreach (var pair in pairs.Terms(query))
            scores.Add(pairImpacts, pair, PairWeight * Weight(pair));
        ReadClosely(stems.Terms(query), scores);
        Translate(query, scores);
        BorrowKeywords(query, scores);
        WeighAnswers(query, scores);
        AddVotes(query, scores, LearnedVoteWeight);
        MatchJudgedField(query, scores);
        AddCompany(query, scores, LearnedCompanyWeight);
        FillTail(query, scores);
        FillTailFromJudgments(query, scores);
    }

    // Rewards the query's words for coming early, and for all being there.
    void ReadClosely(Term[] terms, Scores scores)
    {
        var (weights, found, head) = (Array.ConvertAll(terms, Weight), new float[terms.Length], scores.Top(Head));
        var total = weights.Sum() + 1e-6f;
        foreach (var (doc, _) in head)
        {
            var (early, share) = (0f, 0f);
            foreach (var (term, position) in stems.Matches(terms, doc))
            {
                early += (weights[term] - found[term]) / (1 + position / 6f);
                share += (weights[term] - found[term]) / total;
                found[term] = weights[term];
            }
            scores.Add(doc, EarlyGain * early + CoverageGain * head[0].Score * share * share);
            Array.Clear(found);
        }
    }

    // Similar documents help recall and hurt precision, so the head stays ahead and takes little of their gain.
    void FillTail(Query query, Scores scores)
    {
        if (scores.Top(Head) is not [{ Score: > 0 }, ..] head)
            return;
        AddFeedback(head[..Math.Min(10, head.Length)], words.AverageLength / (query.Words.Length + 1), scores);
        var best = scores.Top(60);
        foreach (var (doc, score) in best)
            foreach (var (near, cosine) in stems.Neighbours(doc))
                scores.Add(near, Spread * (score - best[^1].Score) * cosine / closeness[near]);
        scores.PutFirst([.. head.Select(hit => hit with { Score = float.Lerp(hit.Score, scores[hit.Doc], 0.06f) })]);
    }

    // Adds the best documents' keywords, the rare ones most. Long documents have much to add to a short query.
    void AddFeedback(ScoredDoc[] best, float lengthRatio, Scores scores)
    {
        var centroid = scores.NewTermWeights();
        foreach (var (doc, trust) in best.Select(hit => (hit.Doc, MathF.Exp(3 * hit.Score / best[0].Score))))
            foreach (var (term, weight) in words.Keywords(doc))
                centroid.Add(term, trust * weight);
        var keywords = centroid.Top(30);
        var mass = keywords.Sum(entry => MathF.Sqrt(entry.Weight / entry.Term.Df));
        var evidence = FeedbackWeight * best[0].Score * MathF.Pow(lengthRatio, 0.35f);
        foreach (var (term, weight) in keywords)
            scores.Add(saturation, term, evidence * MathF.Sqrt(weight / term.Df) / mass);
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
    // EVOLVE-BLOCK-END
}
