namespace RankEvolve.Rankers;

/// <summary>Words, their pieces and their places decide the top ranks. Similar documents fill the rest.</summary>
public sealed class RankEvolve2 : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 1.3f; // how fast repeats of a term stop counting
    const float B = 0.8f; // how much a long document is discounted
    const float IdfPower = 1.5f; // how steeply a term's weight rises with its rarity
    const float GramWeight = 1.5f; // of a word's 4-grams, which share it
    const float TitleWeight = 0.45f; // of a 4-gram in the title
    const float NameWeight = 0.8f; // of a name or number that is written as in the query
    const float PairWeight = 0.33f; // of two adjacent pieces, stop words included
    const float EarlyGain = 0.8f; // of a query word that opens a document
    const float PhraseGain = 3f; // of two query words that follow each other
    const float CoverageGain = 0.4f; // of having every query word, as a share of the best score
    const float FeedbackWeight = 2f; // of the best documents' keywords, against the best score
    const float Spread = 2.6f; // how much of its neighbours' scores a document gets
    const int Head = 40; // the ranks that are read closely, and that feedback and neighbours hardly move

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
        stems = content.Map(piece => piece[..Math.Min(piece.Length, 5)]);
        grams = content.Split(Grams);
        titles = corpus.Titles.Split(Grams);
        names = corpus.Surface.Map(form => form.All(char.IsLower) || corpus.IsStopWord(form) ? null : form);
        pairs = pieces.Pairs();
        saturation = Saturating(corpus, words, K1);
        gramImpacts = Saturating(corpus, grams, K1);
        titleImpacts = Saturating(corpus, titles, K1);
        nameImpacts = Saturating(corpus, names, K1 / 2);
        pairImpacts = pairs.Impacts((term, tf) => tf / (tf + 1f));
        closeness = corpus.PerDocument(doc => 0.5f + stems.Neighbours(doc).Sum(near => near.Score));
    }

    static int GramCount(string word) => Math.Max(word.Length - 1, 1);

    static IEnumerable<string> Grams(string word) =>
        Enumerable.Range(0, GramCount(word)).Select(start => $"^{word}$"[start..Math.Min(start + 4, word.Length + 2)]);

    static Impacts Saturating(Corpus corpus, Channel channel, float k1)
    {
        var halfway = corpus.PerDocument(doc => k1 * (1 - B + B * channel.Length(doc) / channel.AverageLength));
        return channel.Impacts((term, tf, doc) => tf / (tf + halfway[doc]));
    }

    // Query representation
    float Weight(Term term) => MathF.Pow(term.Count, 0.65f)
        * MathF.Pow(MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f)), IdfPower);

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(saturation, term, Weight(term));
        foreach (var (word, ofWord) in grams.TermsByToken(query))
            foreach (var gram in ofWord)
                scores.Add(gramImpacts, gram, GramWeight * Weight(gram) * MathF.Pow(GramCount(word), -0.6f));
        foreach (var term in titles.Terms(query))
            scores.Add(titleImpacts, term, TitleWeight * Weight(term));
        foreach (var name in names.Terms(query))
            scores.Add(nameImpacts, name, NameWeight * Weight(name));
        foreach (var pair in pairs.Terms(query))
            scores.Add(pairImpacts, pair, PairWeight * Weight(pair));
        ReadClosely(stems.Terms(query), scores);
        AddFeedback(query, scores);
        AddNeighbours(scores);
    }

    // Rewards the query's words for coming early, for following each other as in the query, and for all being there.
    void ReadClosely(Term[] terms, Scores scores)
    {
        var (weights, head) = (Array.ConvertAll(terms, Weight), scores.Top(Head));
        foreach (var (doc, _) in head)
        {
            var matches = stems.Matches(terms, doc);
            var (found, early, phrase) = (new float[terms.Length], 0f, new float[terms.Length]);
            for (var i = 0; i < matches.Length; i++)
            {
                var (term, position) = matches[i];
                early += found[term] == 0 ? weights[term] / (1 + position / 6f) : 0;
                found[term] = weights[term];
                for (var before = i - 1; before >= 0 && matches[before].Position >= position - 2; before--)
                    if (term - matches[before].Index is 1 or 2)
                        phrase[term] = MathF.Sqrt(MathF.Sqrt(weights[term] * weights[matches[before].Index]));
            }
            var coverage = MathF.Pow(found.Sum() / (weights.Sum() + 1e-6f), 2);
            scores.Add(doc, EarlyGain * early + PhraseGain * phrase.Sum() + CoverageGain * coverage * head[0].Score);
        }
    }

    // Adds the ten best documents' keywords, the rare ones most. Long documents have much to add to a short query.
    void AddFeedback(Query query, Scores scores)
    {
        if (scores.Top(Head) is not [{ Score: > 0 } best, ..] head)
            return;
        var centroid = scores.NewTermWeights();
        foreach (var (doc, score) in head.Take(10))
        {
            var trust = MathF.Exp(3 * score / best.Score);
            foreach (var (term, weight) in words.Keywords(doc))
                centroid.Add(term, trust * weight);
        }
        var expansion = centroid.Top(30);
        var mass = expansion.Sum(entry => entry.Weight / MathF.Sqrt(entry.Term.Df));
        var evidence = FeedbackWeight * best.Score * MathF.Pow(words.AverageLength / (query.Words.Length + 1), 0.4f);
        foreach (var (term, weight) in expansion)
            scores.Add(saturation, term, evidence * weight / MathF.Sqrt(term.Df) / mass);
        KeepHead(head, scores);
    }

    // A document whose nearest others score well is likely relevant, even if it has no word of the query.
    void AddNeighbours(Scores scores)
    {
        var seeds = scores.Top(100);
        foreach (var (doc, score) in seeds)
            foreach (var (follower, cosine) in stems.Followers(doc))
                scores.Add(follower, Spread * (score - seeds[^1].Score) * cosine / closeness[follower]);
        KeepHead(seeds[..Math.Min(Head, seeds.Length)], scores);
    }

    // Similar documents help recall and hurt precision.
    static void KeepHead(ScoredDoc[] head, Scores scores) => scores.PutFirst(
        Array.ConvertAll(head, hit => hit with { Score = float.Lerp(hit.Score, scores[hit.Doc], 0.03f) }));
    // EVOLVE-BLOCK-END
}
