using System.CommandLine;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Store;
using RankEvolve.Operations.Agents;

namespace RankEvolve.Cli.Commands;

static class McpCommand
{
    public static Command Create()
    {
        var command = EvolveCommand.Command(
            "mcp",
            "Let a coding agent do the searching, as an MCP server on standard input and output.\n"
            + "Example: rankevolve mcp --datasets my-data --out runs/agent");
        WorkerOptions.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (path, settings) = (EvolveCommand.Folder(parsed), EvolveCommand.Settings(parsed));
        if (settings.Folds is not null)
            throw new InputException(
                "An agent cannot repeat its search for each fold. Leave out folds, or use evolve.");
        if (!File.Exists(Path.Combine(path, RunStore.FileName)))
            return await RunFolder.BeginAsync(path, settings, ServeAsync);

        using var folder = RunFolder.Open(path);
        var stored = folder.Store.Settings;
        if (parsed.GetValue(SetupOptions.Datasets) is [_, ..]
            && !stored.Datasets.Select(one => one.Source).SequenceEqual(settings.Datasets.Select(one => one.Source)))
            throw new InputException($"{path} holds a run on other datasets. Choose another folder with --out.");
        folder.Store.Settings = RunOptions.Apply(parsed, stored);
        Terminal.Note($"Going on from step {folder.Store.StepCount}, with the settings that the run began with.");
        return await ServeAsync(folder);

        async Task<int> ServeAsync(RunFolder run)
        {
            var own = run.Store.Settings;
            await using var service = await WorkerOptions.ConnectAsync(parsed, own.Limits.ForWorker(), cancellation);
            var loader = RunData.Loader(own, Terminal.Warn, new DownloadBar());
            await AgentServer.RunAsync(run, service, loader, Terminal.Note, cancellation);
            return ExitStatus.Done;
        }
    }
}
