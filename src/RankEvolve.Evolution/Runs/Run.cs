using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.ModelClients.Budgets;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Command;
using RankEvolve.ModelClients.Proposers;

namespace RankEvolve.Evolution.Runs;

/// <summary>Takes a run from wherever its folder left off to its verdict.</summary>
/// <param name="service">Where rankers run.</param>
/// <param name="loader">Where datasets come from.</param>
/// <param name="progress">Gets what the user should know as the run goes.</param>
sealed class Run(IRankingService service, DatasetLoader loader, Action<string> progress)
{
    /// <summary>Answers in place of the configured model.</summary>
    public IProposer? Proposer { get; init; }

    /// <summary>What answers for the model "command".</summary>
    public AgentCommand? Command { get; init; }

    /// <summary>Called after each step, between one placement and the next.</summary>
    public Action<RunProgress> OnStep { get; init; } = _ => { };

    public async Task<Verdict> FinishAsync(RunFolder folder, CancellationToken cancellation)
    {
        var settings = folder.Store.Settings;
        var proposer = ProposerFor(folder);
        AnnounceKeys(settings);
        var experiment = await Experiment.OpenAsync(folder.Store, service, loader, progress, cancellation);
        progress($"Evolving {string.Join(", ", experiment.Starts.Select(start => start.Idea))} on "
            + $"{string.Join(", ", experiment.Training.Select(dataset => dataset.Name))}. "
            + $"Strategy: {settings.Search.Describe()}. Proposer: {proposer.Label}.");
        if (experiment.Training.Any(dataset => dataset.Suite == SdkDocs.Suite))
        {
            progress("The dotnet/ datasets are a demonstration. Their labels come from the structure of the SDK's "
                + "documentation, not from people.");
        }

        if (settings.Folds is not { } count || folder.Store.Fold is not null)
            return await SearchAsync(folder, experiment, proposer, "", null, cancellation);

        progress(FoldCost.Describe(settings, new Planner(experiment).Plan(1).Prompt));
        var folds = await RunFoldsAsync(folder, count, cancellation);
        try
        {
            progress("The last run is on all queries, and gives the winner.");
            List<Experiment> finished = [.. folds.Select(fold => fold.Experiment)];
            return await SearchAsync(folder, experiment, proposer, "last run", finished, cancellation);
        }
        finally
        {
            folds.ForEach(fold => fold.Folder.Dispose());
        }
    }

    /// <summary>The prompt of step 1. The seeds are measured for it, and no proposer is called.</summary>
    public async Task<Prompt> FirstPromptAsync(RunSettings settings, CancellationToken cancellation)
    {
        SettingsCheck.Verify(settings);
        AnnounceKeys(settings);
        using var store = RunStore.InMemory(settings, StartingPrograms.For(settings));
        var experiment = await Experiment.OpenAsync(store, service, loader, progress, cancellation);
        var prompt = new Planner(experiment).Plan(1).Prompt;
        if (settings.Folds is not null)
            progress(FoldCost.Describe(settings, prompt));
        return prompt;
    }

    /// <summary>Each fold is a whole run in a folder of its own, so each resumes as any run does.</summary>
    async Task<List<(RunFolder Folder, Experiment Experiment)>> RunFoldsAsync(
        RunFolder whole, int count, CancellationToken cancellation)
    {
        List<RunFolder> folders = [];
        List<Experiment> experiments = [];
        try
        {
            for (var fold = 1; fold <= count; fold++)
            {
                var stage = $"fold {fold} of {count}";
                progress($"Running {stage}.");
                var folder = whole.OpenFold(fold);
                folders.Add(folder);
                experiments.Add(await Experiment.OpenAsync(folder.Store, service, loader, _ => { }, cancellation));
                await SearchAsync(folder, experiments[^1], ProposerFor(folder), stage, null, cancellation);
            }
            var usage = folders.Aggregate(default(Usage), (sum, folder) => sum + folder.Store.Usage);
            whole.Store.Folds = (usage, folders.Sum(folder => folder.Store.Seconds));
            return [.. folders.Zip(experiments)];
        }
        catch
        {
            folders.ForEach(folder => folder.Dispose());
            throw;
        }
    }

    async Task<Verdict> SearchAsync(
        RunFolder folder, Experiment experiment, IProposer proposer, string stage, IReadOnlyList<Experiment>? folds,
        CancellationToken cancellation)
    {
        folder.Store.Proposer = proposer.Label;
        if (!File.Exists(folder.BestPath))
            folder.WriteBest(experiment.Best.Code);
        var stoppedBy = await new SearchLoop(experiment, proposer, Stepped).RunAsync(cancellation);
        if (folder.Store.Verdict?.Steps != experiment.LastStep && folder.Store.Fold is null)
            progress(
                "The figures so far are from the training queries. Other queries now choose and judge the winner.");

        var verdict = await experiment.FinishAsync(stoppedBy, cancellation, folds);
        folder.WriteWinner(verdict.Winner.Code, folder.Store.Fold is null ? experiment.Judgments : null);
        if (folder.BestPath != folder[RunFolder.BestFile])
            progress($"{folder[RunFolder.BestFile]} was edited, so it is left as it is.");
        return verdict;

        void Stepped(RunProgress now)
        {
            if (now.Best.Step == now.Step.Step)
                folder.WriteBest(now.Best.Code);

            // The later folds, and the last run, each take about as long as this one.
            var laterRuns = experiment.Settings.Folds + 1 - folder.Store.Fold ?? 0;
            OnStep(now with { Stage = stage, Left = now.Left + laterRuns * (now.Elapsed + now.Left) });
        }
    }

    IProposer ProposerFor(RunFolder folder)
    {
        var settings = folder.Store.Settings;
        var offline = new OfflineProposer(PartLibrary.For(settings));
        return Proposer ?? ModelMix.Create(settings.Model, offline, folder.Path, progress, command: Command);
    }

    void AnnounceKeys(RunSettings settings)
    {
        foreach (var route in KeyRoute.Unusual(settings.Model, ApiKeys.OfThisProcess))
            progress($"The key in {route.Variable} goes to {route.Host}, which is not its provider's own server.");
    }
}
