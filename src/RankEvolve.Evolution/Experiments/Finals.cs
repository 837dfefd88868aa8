using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Measures the contenders on the training and validation queries, for <see cref="Selection"/>.</summary>
sealed class Finals(RunStore store, TrainingScorer scorer, FinalScorer final, QuerySplit split)
{
    const int Finalists = 8;

    readonly Objective objective = scorer.Objective;
    readonly bool hasLatencyLimit = store.Settings.Objective.LatencyLimit is not null;
    readonly Dictionary<string, QueryValues?> validated = [];

    public Panel Panel => field ??= MakePanel();

    public async Task<(Scored Start, Scored Winner)> ChooseAsync(CancellationToken cancellation)
    {
        // Under a limit, all are timed again beside the baseline, now that nothing else is running.
        if (hasLatencyLimit)
            await scorer.SetSeedAsync(new RankerSource(scorer.Seeds[0].Idea, scorer.Seeds[0].Code), 0, cancellation);

        List<Contender> contenders = [];
        foreach (var seed in scorer.Seeds)
        {
            // A start that fails on the validation queries scores nothing on them.
            var contender = await ContenderOfAsync(seed, cancellation);
            contenders.Add(contender ?? new(seed.Step, new double[Panel.Shares.Length], IsFastEnough: false));
        }

        var fastSteps = 0;
        foreach (var step in Leaders().TakeWhile(_ => fastSteps < Finalists))
        {
            if (await ContenderOfAsync(store.Scored(step), cancellation) is not { } contender)
                continue;
            contenders.Add(contender);
            fastSteps += contender.IsFastEnough ? 1 : 0;
        }

        var (start, winner) = Selection.Choose(contenders, Panel, store.StepCount);
        return (store.Scored(start.Step), store.Scored(winner.Step));
    }

    /// <summary>The objective's metrics on each query of the panel. Null if the program fails on any.</summary>
    public async Task<double[]?> QualitiesAsync(Trial program, CancellationToken cancellation)
    {
        if (await scorer.TryAsync(program, cancellation) is not Scored scored)
            return null;
        return (await ValuesAsync(scored, cancellation))?.Blend(objective.Terms);
    }

    /// <summary>
    /// The fittest steps and those of most merit, in turn. Under a latency limit the Pareto front follows, since the
    /// leaders may all have been lucky with their timing.
    /// </summary>
    IEnumerable<int> Leaders()
    {
        var steps = store.Steps().OfType<Scored>().Where(one => one is { Step: > 0, Competes: true }).ToList();
        var byMerit = Scored.Ranked(steps).Take(Finalists);
        var byFitness = steps.OrderByDescending(step => step.Fitness).Take(Finalists);
        var inTurn = byFitness.Zip(byMerit, (fittest, best) => new[] { fittest, best }).SelectMany(pair => pair);
        var quicker = hasLatencyLimit ? ParetoFront.Of(steps) : [];
        return inTurn.Concat(quicker).Select(step => step.Step).Distinct();
    }

    async Task<Contender?> ContenderOfAsync(Scored program, CancellationToken cancellation)
    {
        var isBaseline = program.Step == 0;
        if (hasLatencyLimit && !isBaseline || program.Measurement.PerQuery is null)
        {
            if (await scorer.TryAsync(program, cancellation) is not Scored again)
                return null;
            program = again;
        }
        if (await ValuesAsync(program, cancellation) is not { } values)
            return null;

        var seed = scorer.Seeds[program.Origin];
        var seedValues = await ValuesAsync(seed, cancellation) ?? values;
        var isFastEnough = isBaseline ? objective.IsFastEnough(1) : scorer.HasHeadroom(program);
        return new(program.Step, objective.Merits(program, values, seed.Size, seedValues), isFastEnough);
    }

    async Task<QueryValues?> ValuesAsync(Scored program, CancellationToken cancellation)
    {
        if (split.Validation.Count == 0)
            return program.Measurement.Values;
        if (!validated.TryGetValue(program.Code, out var values))
        {
            var scores = await final.TryRankAsync(program.Code, split.Validation, cancellation);
            validated[program.Code] = values = scores is null ? null : objective.ValuesOf(scores);
        }
        return values is null ? null : program.Measurement.Values.Then(values);
    }

    /// <summary>Each query weighs what it would if training and validation were one set.</summary>
    Panel MakePanel()
    {
        var queries = QuerySplit.Queries([.. split.Training, .. split.Validation]);
        var seen = queries.ToHashSet();
        var together = QuerySplit.Select(split.Named, part => part.Queries.Where(seen.Contains));
        var shares = QuerySplit.Queries(together).Zip(objective.MeritShares(together)).ToDictionary();
        return new Panel(
            [.. queries.Select(query => shares[query])],
            QueryGroups.Of([.. split.Training, .. split.Validation]),
            QuerySplit.Queries(split.Training).Count);
    }
}
