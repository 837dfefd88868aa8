using RankEvolve.Evolution.Trials;

namespace RankEvolve.Operations.Reports;

/// <summary>Several runs in one report. Its properties are what overlay.html names.</summary>
sealed class OverlayPage(IReadOnlyList<RunSnapshot> runs)
{
    public int Count => runs.Count;

    public Charts Charts { get; } = new(runs);

    public IEnumerable<object> Runs => runs.Select(run => new
    {
        run.Name,
        run.Proposer,
        Starts = string.Join(", ", run.Starts.Select(start => start.Idea)),
        StepCount = $"{run.StepCount:N0}",
        Headline = Headline.Of(run),
    });

    /// <summary>Why the runs' figures are not on one scale, if they are not.</summary>
    public string? Caveat => runs.DistinctBy(Task).Count() == 1 ? null
        : "These runs differ in their datasets, training queries or objective, so their figures are not on one scale.";

    public string Render() =>
        Page.Render(string.Join(", ", runs.Select(run => run.Name)), "overlay.html", this, scripted: false);

    // The random seed deals the queries into training, validation and held-out.
    static object Task(RunSnapshot run) => (
        string.Join(' ', (run.Store.Fingerprints ?? []).Values.Order()),
        new Objective(run.Settings).ToString(),
        run.Store.Dealing,
        (run.Settings.Folds, run.Store.Fold),
        run.Settings.RandomSeed,
        run.Settings.HeldOutShare,
        run.Settings.ValidationShare);
}
