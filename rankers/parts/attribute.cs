namespace RankEvolve.Rankers.Parts;

/// <summary>Priors from one attribute, whose name takes the place of "sample".</summary>
public sealed class AttributeParts : Ranker
{
    const float SamplePrior = 0.2f; // how much a high value helps, or hurts if this is negative
    const float SampleMagnitudePrior = 0.1f; // how much a value of many times the usual helps, or hurts
    const float SamplePercentilePrior = 0.2f; // how much a value above most others helps, or hurts

    readonly float[] sampleDeviation, sampleMagnitude, samplePercentile;

    public AttributeParts(Corpus corpus)
    {
        sampleDeviation = corpus.PerDocument(doc =>
            MathF.Exp(SamplePrior * Deviation(corpus.Attribute("sample"), doc)));
        sampleMagnitude = corpus.PerDocument(doc =>
            MathF.Pow(Magnitude(corpus.Attribute("sample"), doc), SampleMagnitudePrior));
        samplePercentile = corpus.PerDocument(doc =>
            MathF.Exp(SamplePercentilePrior * (2 * (corpus.Attribute("sample").Percentile(doc) ?? 0.5f) - 1)));
    }

    // From -1 to 1, for values that are spread evenly, such as dates and ratings.
    static float Deviation(AttributeValues values, int doc) =>
        MathF.Tanh(((values[doc] ?? values.Median) - values.Median) / (values.StandardDeviation + 1e-9f));

    // As a multiple of the median, for counts such as sales and views.
    static float Magnitude(AttributeValues values, int doc) =>
        (1 + MathF.Max((values[doc] ?? values.Median) - values.Min, 0)) / (1 + values.Median - values.Min);

    public override void Score(Query query, Scores scores)
    {
        scores.Rescore((doc, score) => score * sampleDeviation[doc]);
        scores.Rescore((doc, score) => score * sampleMagnitude[doc]);
        scores.Rescore((doc, score) => score * samplePercentile[doc]);
    }
}
