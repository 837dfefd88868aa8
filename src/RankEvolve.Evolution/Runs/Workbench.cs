using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Runs;

/// <summary>Experiments on one ranker that leave no run behind, as for tuning and simplifying.</summary>
sealed class Workbench(
    RankerSource ranker, RunSettings settings, IRankingService service, DatasetLoader loader, Action<string> progress)
    : IDisposable
{
    readonly List<RunStore> stores = [];

    public RunSettings Settings { get; } = settings with
    {
        Seeds = [ranker.Name],
        Learning = ranker.ReadsJudgments && settings.Learning != false,
        Baseline = null,
        HeldOut = [],
        HeldOutShare = 0,
        ValidationShare = 0,
        Search = settings.Search with { Sampling = false },
        Prompt = settings.Prompt with { FailingQueries = 0 },
    };

    /// <summary>Every query is a training query, but for those of the fold, if one is named.</summary>
    /// <exception cref="Evaluation.RankerFailedException">The ranker fails.</exception>
    public Task<Experiment> OpenAsync(int? fold, CancellationToken cancellation)
    {
        SettingsCheck.Verify(Settings);
        var store = RunStore.InMemory(Settings, [ranker]);
        stores.Add(store);
        store.Fold = fold;
        return Experiment.OpenAsync(store, service, loader, progress, cancellation, holdsToLimits: false);
    }

    public void Dispose() => stores.ForEach(store => store.Dispose());
}
