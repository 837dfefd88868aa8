using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Islands;
using RankEvolve.Evolution.Prompts;
using RankEvolve.Evolution.Proposers;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Evolution.Runs;

/// <summary>Takes a run from wherever its folder left off to its verdict.</summary>
/// <param name="service">Where rankers run.</param>
/// <param name="loader">Where datasets come from.</param>
/// <param name="notice">Gets what the user should know as the run goes.</param>
sealed class Run(IRankingService service, DatasetLoader loader, Action<string> notice)
{
    readonly Evaluator evaluator = new(service);

    /// <summary>Answers in place of the configured model.</summary>
    public IProposer? Proposer { get; init; }

    /// <summary>Called after each step, between one placement and the next.</summary>
    public Action<RunProgress> OnStep { get; init; } = _ => { };

    public async Task<Verdict> FinishAsync(RunFolder folder, CancellationToken cancellation)
    {
        var store = folder.Store;
        var settings = store.Settings;
        var proposer = Proposer ?? ModelMix.Create(settings.Model, new OfflineProposer(), folder.Path, notice);
        var split = await RunData.LoadAsync(settings, loader, notice, cancellation);
        RunData.RequireUnchanged(store.Fingerprints ??= RunData.Fingerprints(split), RunData.Fingerprints(split));
        notice($"Evolving {string.Join(", ", store.Seeds.Select(seed => seed.Name))} on "
            + $"{string.Join(", ", split.Training.Select(dataset => dataset.Name))}. Proposer: {proposer.Label}.");
        if (split.Named.Any(dataset => dataset.Suite == SdkDocs.Suite))
            notice(
                "The dotnet/ datasets are a demonstration. Their labels come from the structure of the SDK's "
                + "documentation, not from people.");

        var experiment = new Experiment(settings, store.Seeds, split.Training, evaluator);
        var state = new SearchState(settings.Search, await SeedsAsync(experiment, store, cancellation));
        if (!File.Exists(folder[RunFolder.BestFile]))
            WholeFile.Write(folder[RunFolder.BestFile], state.Best.Code);
        var stoppedBy = await new SearchLoop(experiment, state, proposer, store, Stepped).RunAsync(cancellation);

        // With no new step there is no new winner, and no reason to look at the held-out data again.
        var verdict = store.Verdict;
        if (verdict?.Steps != state.Step || verdict.Failure is not null)
        {
            var winner = await new Finals(experiment, evaluator, split.Validation, store)
                .ChooseAsync(state, cancellation);
            store.Verdict = verdict = await new Judge(experiment, evaluator, split, store)
                .RuleAsync(winner, proposer.Label, stoppedBy, cancellation);
        }
        WholeFile.Write(folder[RunFolder.BestFile], verdict.Code);
        return verdict;

        void Stepped(RunProgress progress)
        {
            if (state.Best.Step == progress.Step.Step)
                WholeFile.Write(folder[RunFolder.BestFile], state.Best.Code);
            OnStep(progress);
        }
    }

    /// <summary>The prompt of step 1. The seeds are measured for it, and no proposer is called.</summary>
    public async Task<Prompt> FirstPromptAsync(RunSettings settings, CancellationToken cancellation)
    {
        SettingsCheck.Verify(settings);
        List<RankerSource> seeds = [.. settings.Seeds.Select(RankerSource.Resolve)];
        var split = await RunData.LoadAsync(settings, loader, notice, cancellation);
        var experiment = new Experiment(settings, seeds, split.Training, evaluator);
        var state = new SearchState(settings.Search, await SeedsAsync(experiment, null, cancellation));
        return StepPlan.Of(1, state, settings, experiment.Prompts, _ => null).Prompt;
    }

    static async Task<List<Candidate>> SeedsAsync(
        Experiment experiment, RunStore? store, CancellationToken cancellation)
    {
        var steps = new List<StepRecord>();
        for (var origin = 0; origin < experiment.Seeds.Count; origin++)
        {
            // Every sitting takes the baselines anew: they are not stored, and it may be on another machine.
            var measured = await experiment.MeasureSeedAsync(origin, cancellation);
            steps.Add(store?.Step(-origin) ?? measured);
        }

        // Step 0 goes in last, since it is what marks a run as begun.
        foreach (var step in steps.AsEnumerable().Reverse()
            .Where(step => store is not null && store.Step(step.Step) is null))
            store!.Add(step, 0);
        return [.. steps.Select(step => step.ToCandidate()!)];
    }
}
