using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Evolution.Verdicts;

/// <summary>A verdict in plain words.</summary>
static class VerdictWording
{
    // A gain has not carried over if less than this share of it is left on the held-out queries.
    const double CarriedShare = 0.25;

    /// <summary>The findings, and then whatever weakens them.</summary>
    public static string Statement(this Verdict verdict) =>
        string.Join(' ', Findings(verdict).Concat(verdict.Caveats().Select(notice => notice.Text)));

    /// <summary>The first is against the best thing that the user already had.</summary>
    public static IEnumerable<string> Findings(this Verdict verdict)
    {
        // A start that wins is compared with itself, which says nothing.
        var gains = verdict.Gains.OrderBy(gain => gain != verdict.MainGain)
            .ThenBy(gain => gain.Test.MeanDifference)
            .Where(gain => !verdict.IsUnchanged || gain.Against != verdict.StartName || verdict.Folds is not null)
            .ToList();
        var startIsBest = verdict.IsUnchanged && !gains.Contains(verdict.MainGain!);
        if (startIsBest)
            yield return $"The search added nothing: use {verdict.StartName} as it is.";
        foreach (var (at, gain) in gains.Index())
        {
            yield return Describe(gain, verdict, isFirst: at == 0);
            if (at == 0 && verdict.IsUnchanged && !startIsBest)
                yield return $"The winner is {verdict.StartName} as it is: the search added nothing to it.";
        }
        if (verdict.Wider is var (queries, wider))
        {
            yield return $"A wider request finds more for {queries:N0} queries that get less than a page. With it, "
                + $"against {wider.Against}, {wider.Result()}";
        }
        if (verdict is { Learned: not null, LearningGain: { } overPlain })
            yield return OnNewDocuments(overPlain);
        if (verdict is { Gains: [], Failed: [] })
            yield return "No data was held out, so nothing here shows that a gain carries over to other queries.";
        if (verdict is { Folds: { } folds, Gains.Count: > 0 })
        {
            yield return $"These figures are of {folds} runs that each held out one fold. "
                + "The winner comes from a last run on all queries.";
        }
    }

    /// <summary>All that weakens the verdict.</summary>
    public static IEnumerable<Notice> Caveats(this Verdict verdict) =>
        verdict.AllNotices().Where(notice => notice.IsCaveat);

    /// <summary>The stored notices, and those that follow from the figures.</summary>
    public static IEnumerable<Notice> AllNotices(this Verdict verdict)
    {
        foreach (var (dataset, reason) in verdict.Failed)
        {
            yield return new(
                NoticeKind.FailedDataset,
                $"There is no verdict on {dataset}. {reason} `resume` tries again, and takes a higher --timeout or "
                + "--memory.");
        }
        foreach (var notice in verdict.Notices)
            yield return notice;
        if (IsOnTrainingOnly(verdict))
        {
            yield return new(
                NoticeKind.TrainingOnly,
                $"The search's gain of {verdict.TrainingGain.Signed()} may be on the training queries only: little of "
                + "it is left on the held-out ones.");
        }
        if (UnjudgedWarning(verdict) is { } unjudged)
            yield return new(NoticeKind.UnjudgedHits, $"{unjudged} `export --unjudged` lists the hits to label.");
        if (verdict is { Looks: > 1, Gains.Count: > 0 })
        {
            yield return new(
                NoticeKind.RepeatedLooks,
                $"The held-out data has been scored {verdict.Looks} times, because the run was extended.");
        }
        if (verdict.WithinLatencyLimit == false)
            yield return new(NoticeKind.OverLatencyLimit, "No program was found within the latency limit.");
        if (verdict is { IsUngrouped: true, Gains.Count: > 0 })
        {
            yield return new(
                NoticeKind.EarlierRelease,
                "An earlier release gave this verdict. `resume` tests it again, counting repeats once.");
        }
    }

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

    /// <summary>The change in fitness, and how sure it is.</summary>
    public static string Result(this Gain gain)
    {
        var test = gain.Test;
        var judgment = gain switch
        {
            { Test.Count: < Gain.FewestQueries } => "There are too few held-out queries to tell.",
            { IsSignificant: false } => "That is not significant: it could be chance.",
            { Test.MeanDifference: < 0 } => "The winner is significantly worse.",
            { IsDoubtful: true } => "That may be no gain at all, since the run file is incomplete.",
            _ => "The gain is significant.",
        };
        return $"{Change(test)}. {judgment}";
    }

    static string Change(PairedTest test) => $"fitness changes by {test.MeanDifference.Signed()} "
        + $"(95% interval {test.Low.Signed()} to {test.High.Signed()}, {test.P()})";

    static string OnNewDocuments(Gain gain) => gain.OnNewDocuments is { } test
        ? $"On the {test.Count:N0} queries whose relevant documents no learned query has, against {gain.Against}, "
            + $"{Change(test)}."
        : "Each held-out query shares a relevant document with a learned one, so queries about others are untested.";

    static string Describe(Gain gain, Verdict verdict, bool isFirst)
    {
        var beaten = verdict.Gains.FirstOrDefault(other => other.Role == RivalRole.Baseline
            && gain == verdict.MainGain && other.Test.MeanDifference > gain.Test.MeanDifference);
        var rival = gain.Role switch
        {
            _ when beaten is not null => $"{gain.Against}, which does better than the baseline {beaten.Against}",
            RivalRole.BestStart => $"{gain.Against}, the best starting program",
            RivalRole.Production => $"{gain.Against}, your own request",
            RivalRole.WithoutLearning => $"{gain.Against}, the best start that does not learn",
            RivalRole.TunedFusion => $"{gain.Against}, the best weighted sum of BM25 and cosines",
            RivalRole.Baseline when gain.Lacking > 0 =>
                $"the baseline {gain.Against}, leaving out {gain.Lacking:N0} queries that it lacks",
            RivalRole.Baseline => $"the baseline {gain.Against}",
            _ => gain.Against,
        };
        var opening = isFirst ? $"On {gain.Test.Count:N0} held-out queries, against" : "Against";
        return $"{opening} {rival}, {gain.Result()}";
    }

    static bool IsOnTrainingOnly(Verdict verdict) =>
        verdict is { IsUnchanged: false, TrainingGain: > 0, SearchGain: { IsGain: false } search }
        && search.Test.MeanDifference < CarriedShare * verdict.TrainingGain;

    static string? UnjudgedWarning(Verdict verdict)
    {
        // A user's own system is the likeliest to have had its hits judged.
        var rival = verdict.Gains.FirstOrDefault(gain => gain.Role == RivalRole.Baseline) ?? verdict.MainGain;
        return (verdict.Best.Judged, rival) is ({ } own, { Judged: { } other })
            ? UnjudgedHits.Warning(("the winner", own), (rival.Against, other))
            : null;
    }
}
