namespace RankEvolve.Rankers;

// SEED-KIND: opensearch
/// <summary>Words, runs of letters, titles and phrases, as one OpenSearch request can score them.</summary>
public sealed class RankEvolve2OpenSearch : Ranker
{
    // EVOLVE-BLOCK-START
    const float K1 = 1.3f; // how fast repeats of a term stop counting
    const float B = 0.75f; // how much a long document is discounted
    const float IdfPower = 1.6f; // how steeply a term's weight rises with its rarity
    const float Burstiness = 0.3f; // the power of a term's mean frequency where it occurs
    const float GramWeight = 0.35f; // of a 3-gram of a word as it is written, against a whole word
    const float TitleWeight = 0.45f; // of a 4-gram in the title
    const float PrefixWeight = 0.6f; // of the first four letters of a word, or of a part of a name
    const float PairWeight = 0.45f; // of two adjacent words

    readonly IndexedChannel words, grams, titles, pairs, prefixes;
    readonly Impacts wordImpacts, gramImpacts, titleImpacts, pairImpacts, prefixImpacts;

    // Document representation
    public RankEvolve2OpenSearch(Corpus corpus)
    {
        words = corpus.Words.Indexed();
        grams = corpus.Surface.Lowercase().Grams(3).Indexed();
        titles = corpus.Titles.Grams(4).Indexed();
        pairs = corpus.WordParts().Pairs().Indexed();
        prefixes = corpus.WordParts().Prefixes(4).Indexed();
        wordImpacts = Saturating(words);
        gramImpacts = Saturating(grams);
        titleImpacts = Saturating(titles);
        pairImpacts = Saturating(pairs);
        prefixImpacts = Saturating(prefixes);
    }

    static Impacts Saturating(IndexedChannel channel) =>
        channel.Impacts((term, tf, doc) => tf / (tf + K1 * (1 - B + B * channel.Length(doc) / channel.AverageLength)));

    // Query representation
    static float Weight(IndexedChannel channel, Term term) => MathF.Pow(term.Count, 0.65f)
        * MathF.Pow(MathF.Log(1 + (channel.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f)), IdfPower)
        * MathF.Pow((float)term.Cf / term.Df, Burstiness);

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        foreach (var term in words.Terms(query))
            scores.Add(wordImpacts, term, Weight(words, term));
        foreach (var term in grams.Terms(query))
            scores.Add(gramImpacts, term, GramWeight * Weight(grams, term));
        foreach (var term in prefixes.Terms(query))
            scores.Add(prefixImpacts, term, PrefixWeight * Weight(prefixes, term));
        foreach (var term in titles.Terms(query))
            scores.Add(titleImpacts, term, TitleWeight * Weight(titles, term));
        foreach (var term in pairs.Terms(query))
            scores.Add(pairImpacts, term, PairWeight * Weight(pairs, term));
    }
    // EVOLVE-BLOCK-END
}
