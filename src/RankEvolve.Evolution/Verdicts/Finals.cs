using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Verdicts;

/// <summary>The winner's step with its final code, and what each of its parts was worth.</summary>
sealed record Winner(StepRecord Step, IReadOnlyList<PartWorth> Parts);

/// <summary>Chooses the winner among the fittest programs, by the validation queries, and simplifies it.</summary>
sealed class Finals(Experiment experiment, Evaluator evaluator, IReadOnlyList<Dataset> validation, RunStore store)
{
    const int Finalists = 8;

    // The longest parts, which save the most. Measuring all of a large winner would take as long as the search.
    const int PartsToMeasure = 12;

    // Timing is noisy, and the fittest under a latency limit are those that were lucky, so more are kept in reserve.
    const int FinalistsUnderLatencyLimit = 40;

    public async Task<Winner> ChooseAsync(SearchState state, CancellationToken cancellation)
    {
        var bestSeed = store.Step(Islands.Candidate.Ranked(state.Seeds).First().Step)!;
        var limited = experiment.Settings.Objective.LatencyLimit is not null;
        var finalists = store.Fittest(limited ? FinalistsUnderLatencyLimit : Finalists)
            .Where(step => step.Fitness > bestSeed.Fitness).ToList();
        if (limited)
        {
            // If none holds up, the nearest will have to do, unless the first seed is itself within the limit.
            var fast = await FastEnoughAsync(finalists, cancellation);
            var seedWillDo = experiment.Objective.IsFastEnough(1);
            finalists = fast.Count > 0 || seedWillDo ? fast : [.. finalists.Take(Finalists)];
            bestSeed = seedWillDo && fast.Count == 0 ? store.Step(0)! : bestSeed;
        }

        var (winner, highest) = (bestSeed, double.NegativeInfinity);
        foreach (var finalist in finalists)
        {
            if (await ValidateAsync(finalist, cancellation) is { } fitness && fitness > highest)
                (winner, highest) = (finalist, fitness);
        }
        if (!experiment.Settings.Search.Simplify || winner == bestSeed)
            return new Winner(winner, []);

        // Simplifying never gives up most of the gain.
        var gain = (winner.Fitness - bestSeed.Fitness)!.Value;
        var simplest = await Simplifier.SimplifyAsync(
            winner.Code!,
            async (code, token) => (await experiment.TryAsync(winner, code, token))?.Fitness,
            Math.Min(experiment.Settings.Search.SimplifyTolerance, gain / 4),
            cancellation,
            PartsToMeasure);
        return await experiment.TryAsync(winner, simplest.Code, cancellation) is { } simplified
            && await ValidateAsync(simplified, cancellation) is not null
                ? new Winner(simplified, simplest.Parts)
                : new Winner(winner, []);
    }

    /// <summary>
    /// The finalist's fitness with its training quality replaced by that on the validation queries; null if it fails
    /// there.
    /// </summary>
    async Task<double?> ValidateAsync(StepRecord finalist, CancellationToken cancellation)
    {
        if (validation.Count == 0)
            return finalist.Fitness;
        try
        {
            var ranker = experiment.Compile(finalist.Code!, finalist.Origin);
            var scores = await evaluator.EvaluateAsync(ranker, validation, experiment.Objective.Depth, cancellation);
            return finalist.Fitness - finalist.Measurement!.Quality + experiment.Objective.Quality(scores);
        }
        catch (RankerFailedException)
        {
            return null;
        }
    }

    /// <summary>Times the finalists again beside the seed, now that nothing else is running.</summary>
    async Task<List<StepRecord>> FastEnoughAsync(List<StepRecord> finalists, CancellationToken cancellation)
    {
        const double Headroom = 1.1;
        await experiment.MeasureSeedAsync(0, cancellation);
        var fast = new List<StepRecord>();
        foreach (var finalist in finalists.TakeWhile(_ => fast.Count < Finalists))
        {
            if (await experiment.TryAsync(finalist, finalist.Code!, cancellation) is { Measurement: { } timed }
                && experiment.Objective.IsFastEnough(Headroom * experiment.Slowdown(timed)))
                fast.Add(finalist);
        }
        return fast;
    }
}
