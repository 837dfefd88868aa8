using System.CommandLine;
using RankEvolve.Cli.Runs;
using RankEvolve.Data;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Proposers;
using RankEvolve.Operations.Reports;

namespace RankEvolve.Cli.Commands;

/// <summary>Works on a run from the terminal, which is what <c>evolve</c> and <c>resume</c> share.</summary>
static class RunAction
{
    public static Task<int> RunAsync(RunFolder folder, ParseResult parsed, CancellationToken cancellation) =>
        RunAsync(folder, folder.Store.Settings, parsed, cancellation);

    /// <summary>Goes on with other settings, which the run keeps unless they are refused.</summary>
    public static async Task<int> RunAsync(
        RunFolder folder, RunSettings settings, ParseResult parsed, CancellationToken cancellation)
    {
        var agent = RunOptions.Agent(parsed, settings.Model);
        if (!Console.IsInputRedirected && !Console.IsErrorRedirected && !RunOptions.NamesServer(parsed))
        {
            foreach (var route in KeyRoute.Unusual(settings.Model, ApiKeys.OfThisProcess))
                await route.ConfirmAsync(Home.Folder, question => AskAsync(question, cancellation));
        }
        folder.Store.Settings = settings;
        await using var service = await WorkerOptions.ConnectAsync(parsed, settings.Limits.ForWorker(), cancellation);
        using var progress = new ProgressLine();
        try
        {
            var loader = RunData.Loader(settings, Terminal.Warn, new DownloadBar());
            var run = new Run(service, loader, progress.Note) { OnStep = progress.Show, Command = agent };
            Verdict verdict;
            await using (new LiveReport(folder, message => progress.Note($"warning: {message}")))
                verdict = await run.FinishAsync(folder, cancellation);
            progress.Dispose();
            parsed.Print(new RunResult(verdict, folder), _ => Summary.Print(verdict, folder));
            return verdict.Failed.Count == 0 ? ExitStatus.Done : ExitStatus.Failed;
        }
        catch (Exception error) when (error is not InputException
            && (error is OperationCanceledException || folder.Store.Step(0) is not null))
        {
            progress.Dispose();
            var cluster = service is LocalWorker ? "" : " --cluster URL";
            var command = agent is null ? "" : " --command 'PROGRAM ARGS'";
            Terminal.Note("The run stopped, and its finished steps are kept. "
                + $"Go on with: rankevolve resume {folder.Path}{cluster}{command}");
            throw;
        }
    }

    static async Task<bool> AskAsync(string question, CancellationToken cancellation)
    {
        Console.Error.Write($"{Terminal.Printable(question)} [y/N] ");
        var answer = await Task.Run(Console.ReadLine, cancellation).WaitAsync(cancellation);
        return answer?.Trim().ToLowerInvariant() is "y" or "yes";
    }
}
