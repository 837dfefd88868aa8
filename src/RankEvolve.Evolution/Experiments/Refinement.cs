using RankEvolve.Evaluation.Candidates;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Tunes or simplifies one program on an experiment's training queries, and counts the evaluations.</summary>
sealed class Refinement(Experiment experiment, Trial start, Action<string> progress)
{
    const int EvaluationsPerNote = 20;

    double highest = start.Fitness!.Value;

    public Trial Start => start;

    public int Evaluations { get; private set; } = 1;

    /// <summary>For a ranker on its own: every query is a training query, and nothing is kept.</summary>
    public static async Task<Refinement> OpenAsync(
        RankerSource ranker, RunSettings settings, IRankingService service, DatasetLoader loader,
        Action<string> progress, CancellationToken cancellation)
    {
        var store = RunStore.InMemory(
            settings with
            {
                Seeds = [ranker.Name],
                Baseline = null,
                HeldOut = [],
                HeldOutShare = 0,
                ValidationShare = 0,
                Prompt = settings.Prompt with { FailingQueries = 0 },
            },
            [ranker]);
        var experiment = await Experiment.OpenAsync(store, service, loader, progress, cancellation);
        experiment.Scorer.HoldsToLimits = false;
        progress($"{ranker.Name} starts at {experiment.Seeds[0].Fitness:F4} ({experiment.Objective}).");
        return new Refinement(experiment, experiment.Seeds[0], progress);
    }

    public Task<TuneResult> TuneAsync(int evaluations, int randomSeed, CancellationToken cancellation) =>
        Tuner.TuneAsync(start.Code!, FitnessAsync, evaluations, randomSeed, cancellation);

    public Task<SimplifyResult> SimplifyAsync(
        double tolerance, CancellationToken cancellation, int mostParts = Simplifier.MostParts, string? seed = null) =>
        Simplifier.SimplifyAsync(start.Code!, FitnessAsync, tolerance, cancellation, mostParts, seed);

    async Task<double?> FitnessAsync(string code, CancellationToken cancellation)
    {
        if (code == start.Code)
            return start.Fitness;
        if (Evaluations++ % EvaluationsPerNote == 0)
            progress($"{Evaluations - 1} evaluations; the highest fitness is {highest:F4}.");
        var fitness = (await experiment.Scorer.TryAsync(start with { Code = code }, cancellation)).Fitness;
        highest = Math.Max(highest, fitness ?? highest);
        return fitness;
    }
}
