namespace RankEvolve.Rankers;

/// <summary>Words, their pieces and their places decide the top ranks. Similar documents fill the rest.</summary>
public sealed class RankEvolve2 : Ranker
{
    // EVOLVE-BLOCK-START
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
    public RankEvolve2(Corpus corpus)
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
            scores.Add(saturation, term, Weight(term));
        foreach (var (_, ofWord) in grams.TermsByToken(query))
            foreach (var gram in ofWord)
                scores.Add(gramImpacts, gram, GramWeight * Weight(gram) * MathF.Pow(ofWord.Length, -0.6f));
        foreach (var term in titles.Terms(query))
            scores.Add(titleImpacts, term, TitleWeight * Weight(term));
        foreach (var name in names.Terms(query))
            scores.Add(nameImpacts, name, NameWeight * Weight(name));
        foreach (var pair in pairs.Terms(query))
            scores.Add(pairImpacts, pair, PairWeight * Weight(pair));
        ReadClosely(stems.Terms(query), scores);
        FillTail(query, scores);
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
    // EVOLVE-BLOCK-END
}
