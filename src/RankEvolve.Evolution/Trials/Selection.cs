using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Evolution.Trials;

/// <summary>The queries that a choice rests on: the training queries, and then any validation queries.</summary>
/// <param name="Shares">Each query's weight.</param>
/// <param name="Groups">The same number for queries that count once.</param>
/// <param name="TrainingCount">How many of them the search saw.</param>
sealed record Panel(double[] Shares, int[] Groups, int TrainingCount)
{
    public Range Validation => TrainingCount..;

    public bool HasValidation => TrainingCount < Shares.Length;

    public double Mean(double[] values, Range queries) =>
        Shares[queries].Zip(values[queries], (share, value) => share * value).Sum() / Shares[queries].Sum();

    public PairedTest Test(double[] baseline, double[] other) => PairedTest.OfGroups(baseline, other, Shares, Groups);
}

/// <param name="Step">A start's is 0 or below.</param>
/// <param name="Merits">Its merit on each query of the panel, after the price of its size and time.</param>
/// <param name="IsFastEnough">Whether it keeps to the latency limit, if there is one.</param>
sealed record Contender(int Step, double[] Merits, bool IsFastEnough = true);

/// <summary>The one rule that chooses a start and a winner. The manual has it under "The winner".</summary>
static class Selection
{
    const double Rounding = 1e-12;

    /// <param name="contenders">At least one start, and any steps. Of equals, the earlier in this list wins.</param>
    /// <param name="panel">What their merits are on.</param>
    /// <param name="tries">How many steps the search took, each of which was a chance to be lucky.</param>
    public static (Contender Start, Contender Winner) Choose(
        IReadOnlyList<Contender> contenders, Panel panel, int tries)
    {
        // A program that is too slow counts only where none is fast enough.
        var anyIsFast = contenders.Any(one => one.IsFastEnough);
        var starts = contenders.Where(one => one.Step <= 0);
        var start = starts.MaxBy(one => (one.IsFastEnough, panel.Mean(one.Merits, ..)))
            ?? throw new ArgumentException("There is no start.", nameof(contenders));
        var steps = contenders.Where(one => one.Step > 0 && (one.IsFastEnough || !anyIsFast));

        var mustGo = anyIsFast && !start.IsFastEnough;
        var better = steps.Where(step => mustGo || Beats(step, start, panel, tries));
        var winner = better.MaxBy(step => panel.Mean(step.Merits, panel.HasValidation ? panel.Validation : ..));
        return (start, winner ?? start);
    }

    static bool Beats(Contender step, Contender start, Panel panel, int tries)
    {
        var lead = panel.Test(start.Merits, step.Merits);
        if (!panel.HasValidation)
            return lead.MeanDifference > Rounding;

        var unseenLead = panel.Mean(step.Merits, panel.Validation) - panel.Mean(start.Merits, panel.Validation);
        var luck = lead.StandardError * Math.Sqrt(Math.Log(Math.Max(tries, 1)));
        return unseenLead > Rounding && lead.MeanDifference > luck;
    }
}
