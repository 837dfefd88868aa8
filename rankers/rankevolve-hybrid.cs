namespace RankEvolve.Rankers;

/// <summary>Words, and vectors as far as they are sure. Documents near the best ones fill the rest.</summary>
public sealed class RankEvolveHybrid : Ranker
{
    // EVOLVE-BLOCK-START
    const float CosineWeight = 0.3f; // of one standard deviation of cosine, against the best score of the words
    const float SurenessPower = 1f; // how steeply that rises with the lead of the nearest document
    const float LengthPower = 0.3f; // how steeply it falls for long documents, of which a model reads only the start
    const float HubDiscount = 1.5f; // how much a document with many close neighbours is discounted
    const float Spread = 4f; // how much of its neighbours' scores a document gets
    const float HeadSpread = 0.06f; // the share of that which the head gets
    const float K1 = 1.2f; // how fast repeats of a term stop counting
    const float B = 0.9f; // how much a long document is discounted
    const float IdfPower = 1.7f; // how steeply a term's weight rises with its rarity
    const float GramWeight = 1.4f; // of a word's 4-grams, which share it
    const float TitleWeight = 0.4f; // of a 4-gram in the title
    const float PairWeight = 1f; // of two stems that follow each other
    const float CoverageGain = 0.4f; // of having every query word, as a share of the best score
    const float FeedbackWeight = 1.5f; // of the best documents' keywords, against the best score
    const int Head = 30; // the ranks that feedback and neighbours hardly move

    readonly Channel words, stems, grams, titles, pairs;
    readonly Impacts saturation, gramImpacts, titleImpacts, pairImpacts;
    readonly Vectors vectors;
    readonly float[] density, hubness;

    // Document representation
    public RankEvolveHybrid(Corpus corpus)
    {
        var content = corpus.Surface.Map(form => corpus.IsStopWord(form) ? null : form.ToLowerInvariant());
        words = corpus.Words;
        stems = content.Prefixes(5);
        grams = content.Split(word => Grams($"^{word}$"));
        titles = corpus.Titles.Grams(4);
        pairs = stems.Pairs();
        saturation = Saturating(words);
        gramImpacts = Saturating(grams);
        titleImpacts = Saturating(titles);
        pairImpacts = pairs.Impacts((term, tf) => tf / (tf + 1f));
        vectors = corpus.Vectors;
        density = corpus.PerDocument(doc => 1 + vectors.Neighbours(doc).Sum(near => near.Score * near.Score));
        hubness = corpus.PerDocument(doc => vectors.Neighbours(doc).Take(10).Sum(near => near.Score) / 10);
    }

    static IEnumerable<string> Grams(string text) =>
        text.Length < 4 ? [text] : Enumerable.Range(0, text.Length - 3).Select(start => text.Substring(start, 4));

    static Impacts Saturating(Channel channel) =>
        channel.Impacts((term, tf, doc) => tf / (tf + K1 * (1 - B + B * channel.Length(doc) / channel.AverageLength)));

    // Query representation
    float Weight(Term term) => MathF.Pow(term.Count, 0.65f) * MathF.Pow((float)term.Cf / term.Df, 0.3f)
        * MathF.Pow(MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f)), IdfPower);

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(saturation, term, Weight(term));
        foreach (var (_, ofWord) in grams.TermsByToken(query))
            foreach (var gram in ofWord)
                scores.Add(gramImpacts, gram, GramWeight * Weight(gram) * MathF.Pow(ofWord.Length, -0.6f));
        foreach (var term in titles.Terms(query))
            scores.Add(titleImpacts, term, TitleWeight * Weight(term));
        foreach (var pair in pairs.Terms(query))
            scores.Add(pairImpacts, pair, PairWeight * Weight(pair));
        RewardCoverage(stems.Terms(query), scores);
        Fuse(vectors.Cosines(query), scores);
        FillTail(query, scores);
    }

    // Rewards the best documents for having all of the query's words.
    void RewardCoverage(Term[] terms, Scores scores)
    {
        var total = terms.Sum(Weight) + 1e-6f;
        var head = scores.Top(30);
        foreach (var (doc, _) in head)
        {
            var share = terms.Where(term => stems.Tf(term, doc) > 0).Sum(Weight) / total;
            scores.Add(doc, CoverageGain * head[0].Score * share * share);
        }
    }

    // Adds the z-score of each near document's cosine, in units of the best score of the words.
    void Fuse(Cosines cosines, Scores scores)
    {
        var unit = scores.Top(1) is [{ Score: > 0 } best] ? best.Score : 1;
        var sureness = MathF.Max(cosines.Max - cosines.Mean, 0) / cosines.StandardDeviation / 6;
        var trust = MathF.Pow(sureness, SurenessPower) / MathF.Pow(0.5f + words.AverageLength / 60, LengthPower);
        var nearest = cosines.Nearest(1000);
        foreach (var (doc, cosine) in nearest)
        {
            var lead = (cosine - nearest[^1].Score) / cosines.StandardDeviation - HubDiscount * (hubness[doc] - 0.5f);
            scores.Add(doc, CosineWeight * trust * unit * lead);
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
            foreach (var (near, cosine) in vectors.Neighbours(doc))
                scores.Add(near, Spread * (score - best[^1].Score) * cosine * cosine / density[near]);
        var moved = head.Select(hit => hit with { Score = float.Lerp(hit.Score, scores[hit.Doc], HeadSpread) });
        scores.PutFirst([.. moved]);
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
    // EVOLVE-BLOCK-END
}
