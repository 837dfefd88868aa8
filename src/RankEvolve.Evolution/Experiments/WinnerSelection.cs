using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Chooses the winner among the leaders and the starting programs, by validation, and simplifies it.</summary>
sealed class WinnerSelection(Experiment experiment, FinalScorer final, IReadOnlyList<Dataset> validation)
{
    const int Finalists = 8;

    // The longest parts, which save the most. Measuring all of a large winner would take as long as the search.
    const int PartsToMeasure = 12;

    // Two-sided. The second allows for the hundreds of tries that a search has had at the training queries.
    const double LikelyP = 0.2, CertainP = 0.002;

    readonly Objective objective = experiment.Objective;
    readonly Dictionary<string, IReadOnlyList<DatasetScore>?> ranked = [];

    /// <summary>
    /// The finalist of the highest merit among those that are fitter than the start, or else that start. What a
    /// program memorised in training is worth nothing here.
    /// </summary>
    public static Trial Choose(Trial start, IEnumerable<Trial> finalists) =>
        Trial.Ranked(finalists.Where(one => one.Fitness > start.Fitness + 1e-12)).FirstOrDefault(start);

    public async Task<Winner> ChooseAsync(CancellationToken cancellation)
    {
        var (starts, finalists) = await ContendersAsync(cancellation);
        starts = await ValidateAsync(starts, cancellation) is [_, ..] sound ? sound : starts;
        var start = starts.MaxBy(one => one.Fitness)!;
        var validated = await ValidateAsync(finalists, cancellation);
        var chosen = Choose(start, validated.Where(finalist => HasEvidence(finalist, start)));
        var winner = experiment.Store.Step(chosen.Step)!;
        var (code, parts) = winner.Step > 0 ? await SimplifyAsync(winner, cancellation) : (winner.Code!, []);
        if (experiment.Settings.Search.Simplify && (winner.Step > 0 || experiment.Settings.HasAutomaticSeed))
            code = await new AttributePruning(experiment, final, validation)
                .PruneAsync(winner with { Code = code }, cancellation);
        return new Winner(winner.Step, code, start.Step, parts);
    }

    /// <summary>
    /// A start that was picked for being the best is easily overfitted, so a small lead over it is most often luck.
    /// The lead must be likely on the validation queries, or beyond doubt on the training ones.
    /// </summary>
    bool HasEvidence(Trial finalist, Trial start)
    {
        var settings = experiment.Settings;
        if (!settings.HasAutomaticSeed || start.Step == 0
            || settings.Objective is not { LatencyPenalty: 0, ComplexityPenalty: 0 })
            return true;
        return Leads(experiment.Training, OnTraining(finalist), OnTraining(start), CertainP)
            || ranked.GetValueOrDefault(start.Code!) is { } theirs
            && Leads(validation, objective.ValuesOf(ranked[finalist.Code!]!), objective.ValuesOf(theirs), LikelyP);

        QueryValues OnTraining(Trial one) => experiment.Store.Step(one.Step)!.Measurement!.PerQuery!;

        bool Leads(IReadOnlyList<Dataset> queries, QueryValues own, QueryValues other, double p) =>
            objective.Test(queries, other, own) is { MeanDifference: > 0 } test && test.P < p;
    }

    async Task<(IReadOnlyList<Trial> Starts, IReadOnlyList<Trial> Finalists)> ContendersAsync(
        CancellationToken cancellation)
    {
        var (starts, leaders) = (experiment.Board.Starts, experiment.Board.Leaders);

        // A seed that was written for the columns may be worse than plain BM25, which then competes too.
        if (experiment.Settings is { HasAutomaticSeed: true, Target: null }
            && starts.All(start => start.Merit < experiment.Seeds[0].Merit))
            starts = [experiment.Seeds[0], .. starts];
        if (experiment.Settings.Objective.LatencyLimit is null)
            return (starts, [.. leaders.Take(Finalists)]);

        // They are timed again beside the baseline, now that nothing else is running.
        await experiment.Scorer.MeasureSeedAsync(0, cancellation);
        var fastStarts = await FastEnoughAsync(starts.Where(start => start.Step < 0), cancellation);
        if (objective.IsFastEnough(1) && (fastStarts.Count == 0 || starts[0].Step == 0))
            fastStarts.Insert(0, experiment.Seeds[0]);

        // The leaders may all have been lucky with their timing, or a start too slow. The front has the quicker ones.
        var toBeat = (fastStarts.Count > 0 ? fastStarts : starts).Max(start => start.Fitness);
        var front = ParetoFront.Of(experiment.Store.Steps().Where(one => one.Step > 0 && one.Fitness > toBeat));
        var fast = await FastEnoughAsync(Trial.Ranked(leaders.UnionBy(front, one => one.Step)), cancellation);
        if (fastStarts.Count > 0)
            return (fastStarts, fast);

        // If none holds up, the nearest will have to do.
        return (starts, fast.Count > 0 ? fast : [.. leaders.Take(Finalists)]);
    }

    async Task<List<Trial>> FastEnoughAsync(IEnumerable<Trial> programs, CancellationToken cancellation)
    {
        var fast = new List<Trial>();
        foreach (var program in programs.TakeWhile(_ => fast.Count < Finalists))
        {
            if (await experiment.Scorer.TryAsync(program, cancellation) is { Measurement: { } timed } again
                && objective.HasHeadroom(experiment.Scorer.Slowdown(timed)))
                fast.Add(again);
        }
        return fast;
    }

    /// <summary>Those that run on the validation queries, with the fitness and merit that they have there.</summary>
    async Task<IReadOnlyList<Trial>> ValidateAsync(IReadOnlyList<Trial> programs, CancellationToken cancellation)
    {
        if (validation.Count == 0)
            return programs;
        List<Trial> validated = [];
        foreach (var program in programs)
        {
            if (await RankAsync(program, cancellation) is not { } scores)
                continue;
            var seed = experiment.Seeds[program.Origin];
            var seedValues = objective.ValuesOf(await RankAsync(seed, cancellation) ?? scores);
            validated.Add(program with
            {
                Fitness = program.Fitness - program.Measurement!.Quality + objective.Quality(scores),
                Merit = objective.Merit(validation, program, objective.ValuesOf(scores), (seed.Size, seedValues)),
            });
        }
        return validated;
    }

    async Task<IReadOnlyList<DatasetScore>?> RankAsync(Trial program, CancellationToken cancellation) =>
        ranked.TryGetValue(program.Code!, out var known)
            ? known
            : ranked[program.Code!] = await final.TryRankAsync(program.Code!, validation, cancellation);

    async Task<(string Code, IReadOnlyList<PartWorth> Parts)> SimplifyAsync(
        Trial winner, CancellationToken cancellation)
    {
        var search = experiment.Settings.Search;
        if (!search.Simplify)
            return (winner.Code!, []);

        // Simplifying never gives up most of the gain.
        var gain = (winner.Fitness - experiment.Board.Starts.Max(start => start.Fitness))!.Value;
        var simplest = await new Refinement(experiment, winner, _ => { }).SimplifyAsync(
            Math.Min(search.SimplifyTolerance, Math.Max(gain, 0) / 4), cancellation, PartsToMeasure,
            experiment.Seeds[winner.Origin].Code);
        return await RankAsync(winner with { Code = simplest.Code }, cancellation) is not null
            ? (simplest.Code, simplest.Parts)
            : (winner.Code!, []);
    }
}
