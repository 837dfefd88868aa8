using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Islands;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Verdicts;

/// <summary>The winner's step with its final code, and what each of its parts was worth.</summary>
sealed record Winner(StepRecord Step, IReadOnlyList<PartWorth> Parts);

/// <summary>Chooses the winner among the leaders, by the validation queries, and simplifies it.</summary>
sealed class Finals(Experiment experiment, Evaluator evaluator, IReadOnlyList<Dataset> validation, RunStore store)
{
    const int Finalists = 8;

    // The longest parts, which save the most. Measuring all of a large winner would take as long as the search.
    const int PartsToMeasure = 12;

    public async Task<Winner> ChooseAsync(SearchState state, CancellationToken cancellation)
    {
        var bestSeed = store.Step(Candidate.Ranked(state.Seeds).First().Step)!;
        List<Candidate> finalists = [.. state.Leaders.Take(Finalists)];
        if (experiment.Settings.Objective.LatencyLimit is not null)
        {
            // If none holds up, the nearest will have to do, unless the first seed is itself within the limit.
            var fast = await FastEnoughAsync(state.Leaders, cancellation);
            var seedWillDo = experiment.Objective.IsFastEnough(1);
            finalists = fast.Count > 0 || seedWillDo ? fast : finalists;
            bestSeed = seedWillDo && fast.Count == 0 ? store.Step(0)! : bestSeed;
        }

        var (winner, highest) = (bestSeed, double.NegativeInfinity);
        foreach (var finalist in finalists)
        {
            var step = store.Step(finalist.Step)!;
            if (await ValidateAsync(step, cancellation) - finalist.Handicap is { } merit && merit > highest)
                (winner, highest) = (step, merit);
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
    /// The finalist's fitness with its training quality replaced by the steady quality of the validation queries;
    /// null if it fails there.
    /// </summary>
    async Task<double?> ValidateAsync(StepRecord finalist, CancellationToken cancellation)
    {
        if (validation.Count == 0)
            return finalist.Fitness + finalist.Measurement!.Steadying;
        try
        {
            var ranker = experiment.Compile(finalist.Code!, finalist.Origin);
            var scores = await evaluator.EvaluateAsync(ranker, validation, experiment.Objective.Depth, cancellation);
            return finalist.Fitness - finalist.Measurement!.Quality + experiment.Examiner.Steady.Of(scores);
        }
        catch (RankerFailedException)
        {
            return null;
        }
    }

    /// <summary>Times the finalists again beside the seed, now that nothing else is running.</summary>
    async Task<List<Candidate>> FastEnoughAsync(IEnumerable<Candidate> finalists, CancellationToken cancellation)
    {
        const double Headroom = 1.1;
        await experiment.MeasureSeedAsync(0, cancellation);
        var fast = new List<Candidate>();
        foreach (var finalist in finalists.TakeWhile(_ => fast.Count < Finalists))
        {
            var again = await experiment.TryAsync(store.Step(finalist.Step)!, finalist.Code, cancellation);
            if (again is { Measurement: { } timed }
                && experiment.Objective.IsFastEnough(Headroom * experiment.Slowdown(timed)))
                fast.Add(finalist);
        }
        return fast;
    }
}
