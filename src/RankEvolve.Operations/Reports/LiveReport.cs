using System.Diagnostics;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Operations.Reports;

/// <summary>Keeps a run's report up to date, off the search's thread, and a last time when disposed.</summary>
sealed class LiveReport : IAsyncDisposable
{
    const double ShareOfTime = 0.03;

    static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);

    readonly RunFolder folder;
    readonly Action<string> warn;
    readonly StepArchive archive = new();
    readonly CancellationTokenSource ended = new();
    readonly Task refreshing;
    int? shownSteps;
    bool warned;

    public LiveReport(RunFolder folder, Action<string> warn)
    {
        (this.folder, this.warn) = (folder, warn);
        refreshing = Task.Run(RefreshAsync);
    }

    public async ValueTask DisposeAsync()
    {
        await ended.CancelAsync();
        await refreshing;
        Write(underWay: false);
        ended.Dispose();
    }

    async Task RefreshAsync()
    {
        while (!ended.IsCancellationRequested)
        {
            // The first report's time is mostly the JIT's, and says nothing about the next one's.
            var (first, clock) = (shownSteps is null, Stopwatch.StartNew());
            Write(underWay: true);
            var pause = ShortestPause + (first ? TimeSpan.Zero : clock.Elapsed / ShareOfTime);
            await Task.Delay(pause, ended.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    void Write(bool underWay)
    {
        try
        {
            // A run that cannot begin must leave its folder empty.
            if (folder.Store.Step(0) is null || (underWay && folder.Store.StepCount == shownSteps))
                return;
            var run = new RunSnapshot(folder.Path, folder.Store, underWay);
            shownSteps = run.StepCount;
            WholeFile.Write(folder[RunFolder.ReportFile], new RunPage(run, archive).Render());
        }
        catch (Exception error)
        {
            // Whatever went wrong, the steps are worth more than their report.
            if (!warned)
                warn($"The report could not be written: {error.Message} Retry with: rankevolve report {folder.Path}");
            warned = true;
        }
    }
}
