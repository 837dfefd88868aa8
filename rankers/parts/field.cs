namespace RankEvolve.Rankers.Parts;

/// <summary>Parts for one field, whose name takes the place of "sample".</summary>
public sealed class FieldParts : Ranker
{
    const float SampleFieldWeight = 0.4f; // of a query word in this field
    const float SampleFieldB = 0.5f; // how much the field is discounted where it is long
    const float SamplePairWeight = 0.3f; // of two adjacent query words in this field

    readonly Channel words, sampleWords, samplePairs;
    readonly Impacts sampleWordImpacts;

    public FieldParts(Corpus corpus)
    {
        words = corpus.Words;
        sampleWords = corpus.Field("sample");
        samplePairs = sampleWords.Pairs();
        sampleWordImpacts = sampleWords.Impacts((term, tf, doc) =>
            tf / (tf + 1 - SampleFieldB + SampleFieldB * sampleWords.Length(doc) / sampleWords.AverageLength));
    }

    float Weight(Term term) =>
        term.Count * MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f));

    public override void Score(Query query, Scores scores)
    {
        foreach (var term in sampleWords.Terms(query))
            scores.Add(sampleWordImpacts, term, SampleFieldWeight * Weight(term));
        foreach (var pair in samplePairs.Terms(query))
            scores.Add(pair, SamplePairWeight * Weight(pair));
    }
}
