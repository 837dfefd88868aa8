namespace RankEvolve.Rankers;

/// <summary>The cosine of the query's and the document's vectors. Without vectors it finds nothing.</summary>
public sealed class Dense : Ranker
{
    // EVOLVE-BLOCK-START
    const int Depth = 1000; // how many of the nearest documents are ranked

    readonly Vectors vectors;

    public Dense(Corpus corpus)
    {
        vectors = corpus.Vectors;
    }

    public override void Score(Query query, Scores scores)
    {
        foreach (var (doc, cosine) in vectors.Cosines(query).Nearest(Depth))
            scores.Add(doc, cosine);
    }
    // EVOLVE-BLOCK-END
}
