namespace RankEvolve.Rankers;

/// <summary>BM25* as the paper's Appendix A prints it: the formula once for each channel, then a sum.</summary>
public sealed class Bm25StarPrinted : Ranker
{
    // EVOLVE-BLOCK-START
    const float PrefixWeight = 0.1f;
    const float BigramWeight = 0.08f;
    const float MicroWeight = 0.12f;
    const float GateIdf = 2.2f; // the mean IDF at which character 3-grams get half their weight
    const float Coverage = 0.25f; // reward for matching much of the query's weight
    const float Specificity = 0.1f; // reward for terms that are denser here than in the corpus
    const float Coordination = 0.2f; // reward for matching many of the query's terms
    const float Anchor = 0.14f; // reward for the rarest term matched
    const float AnchorIdf = 4.2f; // how rare that term must be
    const float LengthDamping = 0.15f;

    readonly Channel words;
    readonly Space whole, prefixes, bigrams, micro;
    readonly float[] lengthFactor;

    sealed record Space(Channel Channel, Impacts LogTf, Impacts Pmi);

    // Document representation
    public Bm25StarPrinted(Corpus corpus)
    {
        words = corpus.Words;
        whole = SpaceOf(words);
        prefixes = SpaceOf(words.Map(word => word.Length >= 5 ? word[..5] : null));
        bigrams = SpaceOf(words.Pairs());
        micro = SpaceOf(words.Split(Trigrams));
        lengthFactor = corpus.PerDocument(doc =>
            1 / (1 + LengthDamping * MathF.Log(1 + (words.Length(doc) + 1) / (words.AverageLength + 1))));
    }

    static IEnumerable<string> Trigrams(string word) => word.Length == 2
        ? [word]
        : Enumerable.Range(0, Math.Max(word.Length - 2, 0)).Select(start => word.Substring(start, 3));

    Space SpaceOf(Channel channel) => new(
        channel,
        channel.Impacts((term, tf) => MathF.Log(1 + tf)),
        channel.Impacts((term, tf, doc) =>
        {
            var lift = (float)tf * words.DocumentCount / ((float)Math.Max(words.Length(doc), 25) * term.Df);
            return lift > 1 ? MathF.Min(MathF.Log(lift), 3f) : 0;
        }));

    // Query representation
    float Idf(int df) => MathF.Log((words.DocumentCount + 2f) / (df + 1));

    static float Weight(Term term, float idf) =>
        MathF.Sqrt(term.Count) * idf * MathF.Pow(idf / (idf + 1), 0.6f) * idf / (idf + 1.25f);

    // Sub-word matching is for queries of rare words. A word that the corpus lacks counts as the rarest.
    float Gate(Query query)
    {
        var terms = words.Terms(query);
        var distinct = query.Words.Distinct().Count();
        var meanIdf = (terms.Sum(term => Idf(term.Df)) + (distinct - terms.Length) * Idf(1)) / Math.Max(distinct, 1);
        return 1 / (1 + MathF.Exp(GateIdf - meanIdf));
    }

    // Scoring function
    public override void Score(Query query, Scores scores)
    {
        var channels = new[]
        {
            Match(whole, 1),
            Match(prefixes, PrefixWeight),
            Match(bigrams, BigramWeight),
            Match(micro, MicroWeight * Gate(query)),
        };
        scores.Rescore((doc, _) =>
            (channels[0](doc) + channels[1](doc) + channels[2](doc) + channels[3](doc)) * lengthFactor[doc]);

        Func<int, float> Match(Space space, float channelWeight)
        {
            var evidence = scores.NewAccumulator();
            var matched = scores.NewAccumulator();
            var count = scores.NewAccumulator();
            var specific = scores.NewAccumulator();
            var anchor = scores.NewAccumulator();
            var terms = space.Channel.Terms(query);
            var total = 0f;
            foreach (var term in terms)
            {
                var idf = Idf(term.Df);
                var weight = Weight(term, idf);
                total += weight;
                scores.Add(term, 0); // only so that the document is ranked
                evidence.Add(space.LogTf, term, weight);
                matched.Add(term, weight);
                count.Add(term, 1);
                specific.Add(space.Pmi, term, weight);
                if (idf > AnchorIdf)
                    anchor.Max(term, MathF.Log(1 + (idf - AnchorIdf) / idf));
            }

            var calibration = 2.5f / (2.5f + MathF.Log(1 + total));
            return doc => count[doc] == 0 ? 0 : channelWeight * MathF.Log(1 + evidence[doc])
                * (1 + Coverage * matched[doc] / total)
                * (1 + Specificity * specific[doc] / total)
                * (1 + Coordination * calibration * count[doc] / terms.Length)
                * (1 + Anchor * anchor[doc]);
        }
    }
    // EVOLVE-BLOCK-END
}
