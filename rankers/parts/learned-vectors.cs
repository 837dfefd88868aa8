namespace RankEvolve.Rankers.Parts;

/// <summary>What takes both judgments and vectors.</summary>
public sealed class LearnedVectorParts : Ranker
{
    const float LearnedMeaningWeight = 0.3f; // of a document that answered queries with vectors like this one's
    const float LearnedMeaningPower = 8f; // how steeply a query's vote rises with that cosine

    public override void Score(Query query, Scores scores)
    {
        AddVotesByMeaning(query, scores);
    }

    // Each further vote for a document counts less.
    static void AddVotesByMeaning(Query query, Scores scores)
    {
        var best = scores.Top(1) is [{ Score: > 0 } top] ? top.Score : 1;
        var votes = scores.NewAccumulator();
        foreach (var (other, cosine) in query.Judged.SimilarByVector())
        {
            var strength = MathF.Pow(MathF.Max(cosine, 0), LearnedMeaningPower);
            foreach (var (doc, gain) in other.Relevant)
            {
                scores.Add(doc, LearnedMeaningWeight * best * gain * strength / (1 + votes[doc]));
                votes.Add(doc, gain * strength);
            }
        }
    }
}
