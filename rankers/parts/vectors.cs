namespace RankEvolve.Rankers.Parts;

/// <summary>Uses of the documents' vectors. Each statement of Score is a part.</summary>
public sealed class VectorParts : Ranker
{
    const float NearestWeight = 1f; // of the nearest document's cosine, against the best score
    const float CentreWeight = 0.3f; // of a good document's cosine to the query and the best three together
    const float NeighbourWeight = 0.1f; // of a document whose vector is near one of the best

    readonly Vectors vectors;

    public VectorParts(Corpus corpus)
    {
        vectors = corpus.Vectors;
    }

    public override void Score(Query query, Scores scores)
    {
        AddNearest(query, scores);
        PullToCentre(query, scores);
        FillTailFromVectors(scores);
    }

    // Cosines are scaled from 0 to 1 over the nearest documents, so that one weight suits every model.
    void AddNearest(Query query, Scores scores)
    {
        if (vectors.Cosines(query).Nearest(500) is not [var first, .., var last] nearest)
            return;
        var best = scores.Top(1) is [{ Score: > 0 } top] ? top.Score : 1;
        foreach (var (doc, cosine) in nearest)
            scores.Add(doc, NearestWeight * best * (cosine - last.Score) / (first.Score - last.Score + 1e-6f));
    }

    // Rocchio feedback, which reorders the best documents and searches for no others.
    void PullToCentre(Query query, Scores scores)
    {
        if (scores.Top(200) is not [{ Score: > 0 } best, ..] hits)
            return;
        var centre = vectors.Mix(query, [.. hits.Take(3).Select(hit => hit with { Score = hit.Score / best.Score })]);
        foreach (var (doc, _) in hits)
            scores.Add(doc, CentreWeight * best.Score * MathF.Max(centre[doc] - centre.Mean, 0));
    }

    // Below the top 10 a wrong guess costs little, so neighbours are let in only there.
    void FillTailFromVectors(Scores scores)
    {
        var head = scores.Top(10);
        foreach (var (doc, score) in head)
            foreach (var (near, cosine) in vectors.Neighbours(doc))
                scores.Add(near, NeighbourWeight * MathF.Abs(score) * cosine * cosine);
        scores.PutFirst(head);
    }
}
