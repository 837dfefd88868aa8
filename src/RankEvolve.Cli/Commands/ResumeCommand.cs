using System.CommandLine;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Cli.Commands;

static class ResumeCommand
{
    static readonly Argument<string> Folder = new("DIR") { Description = "The run's folder." };

    public static Command Create()
    {
        var command = new Command(
            "resume",
            "Go on with a run that stopped, or extend one that finished. Of --config it takes the model and limits.\n"
            + "Example: rankevolve resume runs/first --steps 400")
        {
            Folder, SetupOptions.Config,
        };
        RunOptions.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        using var folder = RunFolder.Open(parsed.GetRequiredValue(Folder));
        var settings = folder.Store.Settings;
        if (parsed.GetValue(SetupOptions.Config) is { } path)
        {
            var configured = ConfigFile.Load(path, Terminal.Warn, settings.Limits);
            settings = settings with { Model = configured.Model, Limits = configured.Limits };
        }
        settings = RunOptions.Apply(parsed, settings);
        SettingsCheck.Verify(settings);
        return await RunAction.RunAsync(folder, settings, parsed, cancellation);
    }
}
