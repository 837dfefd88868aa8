using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;
using RankEvolve.Targets;

namespace RankEvolve.Operations.Reports;

/// <summary>What to do after a verdict, in a line.</summary>
static class NextStep
{
    const int MostWorthJudging = 100_000;

    /// <param name="verdict">How the run ended.</param>
    /// <param name="settings">The run's.</param>
    /// <param name="winner">What to call the winner's file.</param>
    public static string After(Verdict verdict, RunSettings settings, string winner)
    {
        winner = ForAShell(winner);
        if (verdict.Failed.Count > 0)
            return "Resume the run, to finish its verdict.";
        if (verdict.Gains.Count == 0)
            return $"Judge the winner on other queries: rankevolve compare bm25 {winner} --datasets OTHER";
        if (verdict.MainGain is { IsSignificant: true, Test.MeanDifference: > 0 })
        {
            if (verdict.SearchGain is { Role: RivalRole.BestStart, IsSignificant: true, Test.MeanDifference: < 0 } lost)
                return $"Prefer {lost.Against}, which is significantly better than the winner.";
            return settings.Target is { } target
                ? $"Ship it: rankevolve ship {winner} --target {target.Name} --out shipped"
                : $"Try it: rankevolve serve --ranker {winner} --ranker bm25";
        }

        // Where a share is held out, only that share of new queries would be.
        var share = settings.HeldOut.Count > 0 ? 1 : settings.HeldOutShare;
        return verdict.MoreQueriesNeeded() / share is > 0 and < MostWorthJudging and var more
            ? $"A verdict on a gain of this size needs about {Math.Ceiling(more / 10) * 10:N0} more judged queries"
                + (settings.HeldOut.Count > 0 ? " in the held-out datasets." : ".")
            : $"Keep {verdict.MainGain!.Against}, or search on with more steps or a language model.";
    }

    // In single quotes a shell takes any name as it is.
    static string ForAShell(string path) => path.All(c => char.IsLetterOrDigit(c) || c is '/' or '_' or '.' or '-')
        ? path
        : $"'{path.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
