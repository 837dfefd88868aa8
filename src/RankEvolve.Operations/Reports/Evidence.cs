using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Operations.Reports;

/// <summary>What a verdict rests on. Its properties are what evidence.html names.</summary>
sealed class Evidence(Verdict verdict)
{
    public string Rival => verdict.MainGain!.Against;

    public string Unjudged => UnjudgedShare(verdict.Best.Judged);

    public IEnumerable<object> Comparisons => verdict.Gains.Select(gain => new
    {
        gain.Against,
        Role = gain.Role switch
        {
            RivalRole.FirstSeed => "first seed",
            RivalRole.BestStart => "best start",
            RivalRole.WithoutLearning => "best start that does not learn",
            RivalRole.TunedFusion => "tuned fusion of BM25 and vectors",
            _ => "your baseline",
        },
        Change = new Change(0, gain.Test.MeanDifference).By,
        Tone = gain.IsSignificant && !gain.IsDoubtful ? new Change(0, gain.Test.MeanDifference).Tone : "flat",
        Interval = $"{new Change(0, gain.Test.Low).By} to {new Change(0, gain.Test.High).By}",
        P = gain.Test.P(),
        Record = $"{gain.Test.Wins:N0} / {gain.Test.Losses:N0}",
        Unjudged = UnjudgedShare(gain.Judged),
    });

    public bool HasMoved => verdict.Moved.Count > 0;

    public IEnumerable<object> Moved => verdict.Moved.Index().Select(moved => new
    {
        Number = moved.Index,
        moved.Item.Query,
        moved.Item.Dataset,
        Change = new Change(moved.Item.Before.Fitness, moved.Item.After.Fitness),
        Sides = new[] { Side(Rival, moved.Item.Before), Side("The winner", moved.Item.After) },
    });

    static string UnjudgedShare(double? judged) => judged is null ? "unknown" : $"{100 * (1 - judged):F0}%";

    static object Side(string ranker, MovedQuery.Side side) => new
    {
        Ranker = ranker,
        Recall = $"{side.Found:N0} of {side.Relevant:N0} relevant retrieved at any rank",
        Hits = side.Hits.Select(hit => new
        {
            hit.Text,
            Grade = hit.Grade is { } grade ? $"grade {grade:0.##}" : "unjudged",
            Tone = hit.Grade switch { null => "flat", > 0 => "good", _ => "bad" },
        }),
    };
}
