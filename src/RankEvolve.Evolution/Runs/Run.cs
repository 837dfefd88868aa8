using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Command;
using RankEvolve.ModelClients.Proposers;

namespace RankEvolve.Evolution.Runs;

/// <summary>Takes a run from wherever its folder left off to its verdict.</summary>
/// <param name="service">Where rankers run.</param>
/// <param name="loader">Where datasets come from.</param>
/// <param name="notice">Gets what the user should know as the run goes.</param>
sealed class Run(IRankingService service, DatasetLoader loader, Action<string> notice)
{
    /// <summary>Answers in place of the configured model.</summary>
    public IProposer? Proposer { get; init; }

    /// <summary>What answers for the model "command".</summary>
    public AgentCommand? Command { get; init; }

    /// <summary>Called after each step, between one placement and the next.</summary>
    public Action<RunProgress> OnStep { get; init; } = _ => { };

    public async Task<Verdict> FinishAsync(RunFolder folder, CancellationToken cancellation)
    {
        var (store, settings) = (folder.Store, folder.Store.Settings);
        var proposer = Proposer
            ?? ModelMix.Create(
                settings.Model, new OfflineProposer(PartLibrary.For(settings)), folder.Path, notice, command: Command);
        AnnounceKeys(settings);
        var experiment = await Experiment.OpenAsync(store, service, loader, notice, cancellation);
        var board = experiment.Board;
        notice($"Evolving {string.Join(", ", board.Starts.Select(start => start.Idea))} on "
            + $"{string.Join(", ", experiment.Training.Select(dataset => dataset.Name))}. "
            + $"Strategy: {settings.Search.Describe()}. Proposer: {proposer.Label}.");
        if (experiment.Training.Any(dataset => dataset.Suite == SdkDocs.Suite))
        {
            notice("The dotnet/ datasets are a demonstration. Their labels come from the structure of the SDK's "
                + "documentation, not from people.");
        }

        store.Proposer = proposer.Label;
        if (!File.Exists(folder.BestPath))
            folder.WriteBest(board.Best.Code!);
        var stoppedBy = await new SearchLoop(experiment, proposer, Stepped).RunAsync(cancellation);
        if (store.Verdict?.Steps != board.Step)
            notice("The figures so far are from the training queries. Other queries now choose and judge the winner.");
        var verdict = await experiment.FinishAsync(stoppedBy, cancellation);
        folder.WriteBest(verdict.Winner.Code);
        if (folder.BestPath != folder[RunFolder.BestFile])
            notice($"{folder[RunFolder.BestFile]} was edited, so it is left as it is.");
        return verdict;

        void Stepped(RunProgress progress)
        {
            if (board.Best.Step == progress.Step.Step)
                folder.WriteBest(board.Best.Code!);
            OnStep(progress);
        }
    }

    /// <summary>The prompt of step 1. The seeds are measured for it, and no proposer is called.</summary>
    public async Task<Prompt> FirstPromptAsync(RunSettings settings, CancellationToken cancellation)
    {
        SettingsCheck.Verify(settings);
        AnnounceKeys(settings);
        using var store = RunStore.InMemory(settings, StartingPrograms.For(settings));
        var experiment = await Experiment.OpenAsync(store, service, loader, notice, cancellation);
        return new Planner(experiment).Plan(1).Prompt;
    }

    void AnnounceKeys(RunSettings settings)
    {
        foreach (var route in KeyRoute.Unusual(settings.Model, ApiKeys.OfThisProcess))
            notice($"The key in {route.Variable} goes to {route.Host}, which is not its provider's own server.");
    }
}
