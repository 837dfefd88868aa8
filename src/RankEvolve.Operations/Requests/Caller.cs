using RankEvolve.Data.Catalog;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Operations.Requests;

/// <summary>What an operation needs from whoever asks for it.</summary>
/// <param name="Note">Takes word of how the work goes.</param>
/// <param name="Warn">Takes what may make the result mislead.</param>
/// <param name="Progress">Shows downloads and indexing.</param>
/// <param name="ConnectAsync">Opens the place where rankers run.</param>
sealed record Caller(
    Action<string> Note,
    Action<string> Warn,
    IProgress<DownloadProgress>? Progress,
    Func<WorkerLimits, CancellationToken, Task<IRankingService>> ConnectAsync)
{
    public DatasetLoader Loader(RunSettings settings)
    {
        var loader = RunData.Loader(settings, Warn, Progress);
        loader.Vectors.Note = Note;
        return loader;
    }
}
