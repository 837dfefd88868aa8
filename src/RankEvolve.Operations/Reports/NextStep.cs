using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.Targets;

namespace RankEvolve.Operations.Reports;

/// <summary>What to do after a verdict, in a line.</summary>
static class NextStep
{
    const int MostWorthJudging = 100_000;

    // With the usual spread of 0.1, fewer queries cannot show a gain of 0.02.
    const int EnoughHeldOut = 200;

    /// <param name="verdict">How the run ended.</param>
    /// <param name="settings">The run's.</param>
    /// <param name="winner">What to call the winner's file.</param>
    public static string After(Verdict verdict, RunSettings settings, string winner)
    {
        winner = ForAShell(winner);
        if (verdict.Failed.Count > 0)
            return "Resume the run, to finish its verdict.";
        if (verdict.MainGain is not { } main)
            return $"Judge the winner on other queries: rankevolve compare bm25 {winner} --datasets OTHER";

        var use = settings.Target is { } target
            ? $"Ship it: rankevolve ship {winner} --target {target.Name} --out shipped"
            : $"Try it: rankevolve serve --ranker {winner} --ranker bm25";
        if (main.IsGain || verdict.Wider is { Gain.IsGain: true })
            return use;
        if (main is { IsDoubtful: true, Test.MeanDifference: > 0 })
            return $"Export {main.Against} again, with every query and the dataset's ids. Compare it with {winner}.";

        var isTheStart = verdict.IsUnchanged && main.Against == verdict.StartName;
        var advice = isTheStart ? use : MoreEvidence(verdict, settings, main);
        var foldsWouldHelp = settings is { Folds: null, HeldOut: [] } && main.Test.Count < EnoughHeldOut;
        return foldsWouldHelp
            ? $"With --folds 5 every query would count in the verdict, and not {main.Test.Count:N0} alone. {advice}"
            : advice;
    }

    static string MoreEvidence(Verdict verdict, RunSettings settings, Gain main)
    {
        // Where a share is held out, only that share of new queries would be.
        var share = settings.HeldOut.Count > 0 || settings.Folds is not null ? 1 : settings.HeldOutShare;
        if (verdict.MoreQueriesNeeded() / share is not (> 0 and < MostWorthJudging and var more))
        {
            var isOnlyInRun = main.Role is not (RivalRole.Baseline or RivalRole.FirstSeed or RivalRole.Production)
                && !RankerSource.BuiltInNames.Contains(main.Against);
            var how = isOnlyInRun ? " The report lists its step, which `rankevolve export --step` writes out." : "";
            return $"Keep {main.Against}, or search on with more steps or a language model.{how}";
        }
        var where = settings.HeldOut.Count > 0 ? " in the held-out datasets" : "";
        var rounded = Math.Ceiling(more / 10) * 10;
        return $"A verdict on a gain of this size needs about {rounded:N0} more judged queries{where}.";
    }

    // In single quotes a shell takes any name as it is.
    static string ForAShell(string path) => path.All(c => char.IsLetterOrDigit(c) || c is '/' or '_' or '.' or '-')
        ? path
        : $"'{path.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
