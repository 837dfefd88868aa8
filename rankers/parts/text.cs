namespace RankEvolve.Rankers.Parts;

/// <summary>Ways to match text that rankevolve-2 does without. Each statement of Score is a part.</summary>
public sealed class TextParts : Ranker
{
    const float K1 = 1.2f; // how fast repeats of a term stop counting
    const float B = 0.75f; // how much a long document is discounted
    const float NamePartWeight = 0.4f; // of a part of a name such as getValue or max_size
    const float NearbyWeight = 0.2f; // of two query words that are close together, in either order
    const int NearbyWindow = 6; // how far apart they may be
    const float OpeningWeight = 0.3f; // of the query's first words, on top of what they have
    const float PresenceWeight = 0.2f; // of a query word being there at all
    const float PhraseWeight = 0.3f; // of a query word that closely follows the one before it, in the best documents
    const float ExpansionWeight = 0.4f; // of the best documents' keywords, against the best score
    const float SmoothingWeight = 0.15f; // how much of a good neighbour's score a document gets, even at the top
    const float LengthPrior = 0.05f; // how much a long document gains, or loses if this is negative

    readonly Channel words, nameParts, nearby;
    readonly Impacts saturation, namePartImpacts;
    readonly float[] lengthBoost;

    public TextParts(Corpus corpus)
    {
        words = corpus.Words;
        nameParts = corpus.WordParts();
        nearby = words.Pairs(NearbyWindow, ordered: false);
        saturation = words.Impacts((term, tf, doc) =>
            tf / (tf + K1 * (1 - B + B * words.Length(doc) / words.AverageLength)));
        namePartImpacts = nameParts.Impacts((term, tf, doc) =>
            tf / (tf + K1 * (1 - B + B * nameParts.Length(doc) / nameParts.AverageLength)));
        lengthBoost = corpus.PerDocument(doc =>
            MathF.Pow((words.Length(doc) + 1) / (words.AverageLength + 1), LengthPrior));
    }

    float Weight(Term term) =>
        term.Count * MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f));

    public override void Score(Query query, Scores scores)
    {
        foreach (var part in nameParts.Terms(query))
            scores.Add(namePartImpacts, part, NamePartWeight * Weight(part));
        foreach (var pair in nearby.Terms(query))
            scores.Add(pair, NearbyWeight * Weight(pair));
        foreach (var (place, term) in words.Terms(query).Index())
            scores.Add(saturation, term, OpeningWeight * Weight(term) / (1 + place / 5f));
        foreach (var term in words.Terms(query))
            scores.Add(term, PresenceWeight * Weight(term));
        scores.Rescore((doc, score) => score * lengthBoost[doc]);
        RewardPhrases(words.Terms(query), scores);
        Expand(scores);
        Smooth(scores);
    }

    // Rewards the best documents for having the query's words in its order, with at most one other between them.
    void RewardPhrases(Term[] terms, Scores scores)
    {
        foreach (var (doc, _) in scores.Top(20))
        {
            var (matches, gains) = (words.Matches(terms, doc), new float[terms.Length]);
            for (var i = 1; i < matches.Length; i++)
                if (matches[i].Index == matches[i - 1].Index + 1 && matches[i].Position <= matches[i - 1].Position + 2)
                    gains[matches[i].Index] = Weight(terms[matches[i].Index]);
            scores.Add(doc, PhraseWeight * gains.Sum());
        }
    }

    // Adds the keywords of the five best documents, which may then change places.
    void Expand(Scores scores)
    {
        var (best, centroid) = (scores.Top(5), scores.NewTermWeights());
        foreach (var (doc, score) in best)
            foreach (var (term, weight) in words.Keywords(doc))
                centroid.Add(term, weight * MathF.Max(score, 1e-6f));
        var keywords = centroid.Top(20);
        var mass = keywords.Sum(entry => entry.Weight);
        foreach (var (term, weight) in keywords)
            scores.Add(saturation, term, ExpansionWeight * best[0].Score * weight / mass);
    }

    // Lets the best documents share their lead with their neighbours.
    void Smooth(Scores scores)
    {
        var best = scores.Top(30);
        foreach (var (doc, score) in best)
            foreach (var (near, cosine) in words.Neighbours(doc))
                scores.Add(near, SmoothingWeight * cosine * (score - best[^1].Score));
    }
}
