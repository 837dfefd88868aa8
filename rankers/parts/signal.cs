namespace RankEvolve.Rankers.Parts;

/// <summary>Uses of another system's scores, whose name takes the place of "sample".</summary>
public sealed class SignalParts : Ranker
{
    const float SampleScoreWeight = 1f; // of that system's best score, against the best here
    const float SampleRankWeight = 0.5f; // of its first rank
    const float SampleRankDecay = 10f; // the rank at which half of that is left

    public override void Score(Query query, Scores scores)
    {
        AddSampleScores(query.Signal("sample"), scores);
        AddSampleRanks(query.Signal("sample"), scores);
    }

    // Scores are scaled from 0 to 1, so that one weight suits every query. The last hit still gets a little.
    static void AddSampleScores(Signal signal, Scores scores)
    {
        var best = scores.Top(1) is [{ Score: > 0 } top] ? top.Score : 1;
        foreach (var (doc, score) in signal.Hits)
        {
            var share = signal.Max > signal.Min ? (score - signal.Min) / (signal.Max - signal.Min) : 1;
            scores.Add(doc, SampleScoreWeight * best * (0.05f + 0.95f * share));
        }
    }

    // Ranks mean the same in every system, where scores do not.
    static void AddSampleRanks(Signal signal, Scores scores)
    {
        var best = scores.Top(1) is [{ Score: > 0 } top] ? top.Score : 1;
        for (var place = 0; place < signal.Hits.Length; place++)
            scores.Add(signal.Hits[place].Doc, SampleRankWeight * best * SampleRankDecay / (SampleRankDecay + place));
    }
}
