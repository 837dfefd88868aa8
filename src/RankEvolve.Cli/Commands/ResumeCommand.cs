using System.CommandLine;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Cli.Commands;

static class ResumeCommand
{
    static readonly Argument<string> Folder = new("DIR") { Description = "The run's folder." };

    static readonly Option<string?> Config = new("--config")
    {
        Description = "Take the model and its prices from this configuration. The rest stays as the run began.",
        HelpName = "file",
    };

    public static Command Create()
    {
        var command = new Command(
            "resume",
            "Go on with a run that stopped, or extend one that finished.\nExample: rankevolve resume runs/first "
            + "--steps 400")
        {
            Folder, Config,
        };
        RunOptions.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        using var folder = RunFolder.Open(parsed.GetRequiredValue(Folder));
        var settings = folder.Store.Settings;
        if (parsed.GetValue(Config) is { } path)
            settings = settings with { Model = ConfigFile.Load(path, Terminal.Warn).Model };
        settings = RunOptions.Apply(parsed, settings);
        SettingsCheck.Verify(settings);
        return await RunAction.RunAsync(folder, settings, parsed, cancellation);
    }
}
