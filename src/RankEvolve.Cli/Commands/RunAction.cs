using System.CommandLine;
using RankEvolve.Cli.Runs;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Reports;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Cli.Commands;

/// <summary>Works on a run from the terminal, which is what <c>evolve</c> and <c>resume</c> share.</summary>
static class RunAction
{
    public static async Task<int> RunAsync(RunFolder folder, ParseResult parsed, CancellationToken cancellation)
    {
        var settings = folder.Store.Settings;
        await using var service = await WorkerOptions.ConnectAsync(parsed, settings.Limits.ForWorker(), cancellation);
        using var progress = new ProgressLine();
        try
        {
            var loader = RunData.Loader(settings, Terminal.Warn, new DownloadBar());
            var run = new Run(service, loader, progress.Note) { OnStep = progress.Show };
            Verdict verdict;
            await using (new LiveReport(folder, message => progress.Note($"warning: {message}")))
                verdict = await run.FinishAsync(folder, cancellation);
            progress.Dispose();
            Summary.Print(verdict, folder, parsed.GetValue(CommonOptions.Json));
            return verdict.Failed.Count == 0 ? ExitStatus.Done : ExitStatus.Failed;
        }
        catch (Exception error) when (error is not InputException
            && (error is OperationCanceledException || folder.Store.Step(0) is not null))
        {
            progress.Dispose();
            var cluster = service is LocalWorker ? "" : " --cluster URL";
            Terminal.Note("The run stopped, and its finished steps are kept. "
                + $"Go on with: rankevolve resume {folder.Path}{cluster}");
            throw;
        }
    }
}
