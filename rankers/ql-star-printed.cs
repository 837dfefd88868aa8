namespace RankEvolve.Rankers;

/// <summary>QL* as the paper's Appendix B prints it: its mixed model is not normalised.</summary>
public sealed class QlStarPrinted : Ranker
{
    // EVOLVE-BLOCK-START
    const float Mu = 1750f; // Dirichlet smoothing
    const float Temper = 0.85f; // flattens the collection model
    const float PresenceShare = 0.1f; // of df / N in the collection model
    const float UniformShare = 0.03f;
    const float Saturation = 0.3f; // how much sooner repeats of a common term stop counting
    const float GateStrength = 0.45f; // favours terms that are spread out over those that come in bursts
    const float Leak = 0.12f; // the share of negative evidence that is kept
    const float Missing = 0.07f; // penalty for a query term that the document lacks
    const float SoftAnd = 0.14f; // reward for matching many terms well
    const float LengthPrior = 0.06f; // penalty for an unusual length

    readonly Channel words;
    readonly float temperedSum, highestIdf;
    readonly int vocabularySize;
    readonly float[] dilution, prior;
    readonly Impacts gain, coverage;

    // Document representation
    public QlStarPrinted(Corpus corpus)
    {
        words = corpus.Words;
        var vocabulary = words.Vocabulary.ToArray();
        vocabularySize = vocabulary.Length;
        temperedSum = vocabulary.Sum(Tempered);
        highestIdf = vocabulary.Select(Idf).DefaultIfEmpty().Max();
        dilution = corpus.PerDocument(doc => MathF.Log((words.Length(doc) + Mu) / Mu));
        prior = corpus.PerDocument(doc =>
            -LengthPrior * MathF.Pow(MathF.Log(Math.Max(words.Length(doc), 1) / words.AverageLength), 2));

        // Every document is scored as if it lacked every term. These two hold what a match changes.
        gain = words.Impacts(term =>
        {
            var model = ModelOf(term);
            return (tf, doc) => model.Weight * (Evidence(model, tf, doc) - Evidence(model, 0, doc)
                - Missing * (model.LogBackground - dilution[doc]));
        });
        coverage = words.Impacts(term =>
        {
            var model = ModelOf(term);
            return (tf, doc) => Covered(model, tf, doc) - Covered(model, 0, doc);
        });
    }

    // Collection language model
    float Tempered(Term term) => MathF.Pow((float)term.Cf / words.TokenCount, Temper);

    float Presence(Term term) => (float)term.Df / words.DocumentCount;

    float Mixed(Term term) => (1 - PresenceShare) * Tempered(term) / temperedSum + PresenceShare * Presence(term);

    float Idf(Term term) => MathF.Log((words.DocumentCount + 1f) / (term.Df + 1));

    // Query representation
    readonly record struct Model(float Background, float LogBackground, float Exponent, float Gate, float Weight);

    Model ModelOf(Term term)
    {
        var background = (1 - UniformShare) * Mixed(term) + UniformShare / vocabularySize;
        var spread = Math.Clamp(MathF.Log(Presence(term) / background), -2.5f, 2.5f);
        var rarity = highestIdf > 0 ? Idf(term) / highestIdf : 0;
        var weight = MathF.Pow(term.Count * (1 + 0.9f * MathF.Max(spread, 0) / 2.5f), 0.6f);
        return new(background, MathF.Log(background), 1 - Saturation * (1 - rarity), 1 + GateStrength * spread, weight);
    }

    // Scoring function
    float Evidence(Model model, int tf, int doc)
    {
        var match = tf == 0 ? 0 : MathF.Log(1 + MathF.Pow(tf, model.Exponent) / (Mu * model.Background));
        return Rectified(model.Gate * (match - dilution[doc]));
    }

    static float Rectified(float evidence) => evidence >= 0 ? evidence : Leak * evidence;

    float Covered(Model model, int tf, int doc) =>
        Evidence(model, tf, doc) is > 0 and var evidence ? MathF.Tanh(model.Weight * evidence / 3) : 0;

    public override void Score(Query query, Scores scores)
    {
        var terms = words.Terms(query);
        float constant = 0, slope = 0;
        var inverted = new List<Model>(); // a negative gate makes absence count as coverage
        foreach (var term in terms)
        {
            scores.Add(gain, term);
            scores.Add(coverage, term, SoftAnd / terms.Length);
            var model = ModelOf(term);
            constant += model.Weight * Missing * model.LogBackground;
            slope += model.Weight * (Rectified(-model.Gate) - Missing);
            if (model.Gate < 0)
                inverted.Add(model);
        }

        scores.Rescore((doc, score) => score + constant + slope * dilution[doc] + prior[doc]);
        foreach (var model in inverted)
            scores.Rescore((doc, score) => score + SoftAnd / terms.Length * Covered(model, 0, doc));
    }
    // EVOLVE-BLOCK-END
}
