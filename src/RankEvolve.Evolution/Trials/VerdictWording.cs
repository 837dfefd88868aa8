using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Evolution.Trials;

/// <summary>A verdict in plain words.</summary>
static class VerdictWording
{
    // A gain has not carried over if less than this share of it is left on the held-out queries.
    const double CarriedShare = 0.25;

    public static string Statement(this Verdict verdict) => string.Join(' ', Sentences(verdict).OfType<string>());

    /// <summary>
    /// How many more held-out queries would show a gain of this size four times in five, if it is in doubt.
    /// </summary>
    public static int? MoreQueriesNeeded(this Verdict verdict)
    {
        if (verdict.MainGain is not { IsSignificant: false, Test: { MeanDifference: > 0, Count: > 1 } test })
            return null;
        var needed = DetectableGain.SeenIn(test).QueriesFor(test.MeanDifference);
        return Math.Max(needed, Gain.FewestQueries) - test.Count;
    }

    public static string P(this PairedTest test) => test.P < 0.001 ? "p < 0.001" : $"p = {test.P:F3}";

    public static string? UnjudgedWarning(this Verdict verdict) =>
        (verdict.Best.Judged, verdict.MainGain) is ({ } own, { Judged: { } other } rival)
            ? UnjudgedHits.Warning(("the winner", own), (rival.Against, other))
            : null;

    static IEnumerable<string?> Sentences(Verdict verdict)
    {
        var (isSeed, search) = (verdict.Winner.Step <= 0, verdict.SearchGain);

        // A version 1 run whose winner is a later seed has no comparison with that seed.
        if (verdict.Winner.Step < 0 && search?.Role != RivalRole.BestStart)
            search = null;
        if (isSeed)
        {
            yield return $"The best answer is {search?.Against ?? "a starting program"} as it is: "
                + "no step was shown to do better.";
        }
        foreach (var gain in verdict.Gains.Where(gain => !isSeed || gain != search))
            yield return Describe(gain);
        if (verdict is { Gains: [], Failed: [] })
            yield return "No data was held out, so nothing here shows that a gain carries over to other queries.";
        if (!isSeed && search is not null && !(search.IsSignificant && search.Test.MeanDifference > 0)
            && verdict.TrainingGain > 0 && search.Test.MeanDifference < CarriedShare * verdict.TrainingGain)
        {
            yield return $"The search's gain of {verdict.TrainingGain.Signed()} may be on the training queries only: "
                + "little of it is left on the held-out ones.";
        }

        foreach (var (dataset, reason) in verdict.Failed)
            yield return $"There is no verdict on {dataset}. {reason}";
        if (verdict.Failed.Count > 0)
            yield return "`resume` tries again, and takes a higher --timeout or --memory.";
        yield return verdict.UnjudgedWarning() is { } unjudged
            ? $"{unjudged} `export --unjudged` lists the hits to label."
            : null;
        if (verdict is { Looks: > 1, Gains.Count: > 0 })
            yield return $"The held-out data has been scored {verdict.Looks} times, because the run was extended.";
        if (verdict.WithinLatencyLimit == false)
            yield return "No program was found within the latency limit.";
        if (verdict is { IsUngrouped: true, Gains.Count: > 0 })
            yield return "An earlier release gave this verdict. `resume` tests it again, counting repeats once.";
    }

    static string Describe(Gain gain)
    {
        var test = gain.Test;
        var change = $"fitness changes by {test.MeanDifference.Signed()} "
            + $"(95% interval {test.Low.Signed()} to {test.High.Signed()}, {test.P()}).";
        var figures = gain.Role switch
        {
            RivalRole.FirstSeed => $"On {test.Count:N0} held-out queries, against {gain.Against}, {change}",
            RivalRole.BestStart => $"Against {gain.Against}, the best starting program, {change}",
            _ when gain.Lacking == 0 => $"Against the baseline {gain.Against}, {change}",
            _ => $"Against the baseline {gain.Against}, leaving out {gain.Lacking:N0} queries that it lacks, {change}",
        };
        return $"{figures} " + test switch
        {
            { Count: < Gain.FewestQueries } => "There are too few held-out queries to tell.",
            _ when !gain.IsSignificant => "That is not significant: it could be chance.",
            { MeanDifference: < 0 } => "The winner is significantly worse.",
            _ => "The gain is significant.",
        };
    }
}
