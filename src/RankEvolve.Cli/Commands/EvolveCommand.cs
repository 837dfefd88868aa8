using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Runs;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Cli.Commands;

static class EvolveCommand
{
    static readonly Argument<string?> Config = new("CONFIG")
    {
        Description = "A YAML configuration. Flags override it.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    static readonly Option<string[]> Seeds =
        CommonOptions.List("--seed", "The ranker to start from, or several. The default is bm25.");

    static readonly Option<string[]> HeldOut =
        CommonOptions.List(
            "--held-out", "Datasets for the final verdict. The default is a share of each dataset's queries.");

    static readonly Option<int?> RandomSeed = new("--random-seed")
    {
        Description = "The same number gives the same offline run.",
        HelpName = "n",
    };

    static readonly Option<double?> LatencyLimit =
        CommonOptions.Positive<double>(
            "--latency-limit", "The longest query time allowed, as a multiple of the seed's.");

    static readonly Option<string?> Out = new("--out")
    {
        Description = "The run's folder. The default is a new one under runs/.",
        HelpName = "dir",
    };

    static readonly Option<bool> DryRun = new("--dry-run")
    {
        Description = "Print the first prompt and its size, and call no model.",
    };

    public static Command Create()
    {
        var command = new Command(
            "evolve",
            "Search for a better ranker. With no datasets, runs the built-in demonstration.\n"
            + "Example: rankevolve evolve --datasets my-data --steps 200 --out runs/first")
        {
            Config, Seeds, CommonOptions.Datasets, HeldOut, CommonOptions.Protocol, CommonOptions.Language, RandomSeed,
            LatencyLimit, Out, DryRun,
        };
        RunOptions.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var settings = Settings(parsed);
        if (parsed.GetValue(DryRun))
            return await PrintFirstPromptAsync(parsed, settings, cancellation);

        return await RunFolder.BeginAsync(
            parsed.GetValue(Out) ?? NewFolder(), settings, folder => Sitting.RunAsync(folder, parsed, cancellation));
    }

    static RunSettings Settings(ParseResult parsed)
    {
        var settings = parsed.GetValue(Config) switch
        {
            null => new RunSettings(),
            ['-', ..] and var flag when !File.Exists(flag) =>
                throw new InputException($"\"{flag}\" is not an option of this command. --help lists them."),
            var path => ConfigFile.Load(path, Terminal.Warn),
        };
        return RunData.Complete(RunOptions.Apply(parsed, settings) with
        {
            Seeds = parsed.GetValue(Seeds) is [_, ..] seeds ? seeds : settings.Seeds,
            Datasets = parsed.GetValue(CommonOptions.Datasets) is [_, ..] seen
                ? CommonOptions.Specs(seen)
                : settings.Datasets,
            HeldOut = parsed.GetValue(HeldOut) is [_, ..] heldOut ? CommonOptions.Specs(heldOut) : settings.HeldOut,
            Protocol = parsed.GetValue(CommonOptions.Protocol) ?? settings.Protocol,
            Language = parsed.GetValue(CommonOptions.Language) ?? settings.Language,
            RandomSeed = parsed.GetValue(RandomSeed) ?? settings.RandomSeed,
            Objective = settings.Objective with
            {
                LatencyLimit = parsed.GetValue(LatencyLimit) ?? settings.Objective.LatencyLimit,
            },
        });
    }

    static string NewFolder()
    {
        var name = Path.Combine("runs", $"{DateTime.Now:yyyyMMdd-HHmmss}");
        return Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? name : $"{name}-{n}")
            .First(path => !Path.Exists(path));
    }

    static async Task<int> PrintFirstPromptAsync(
        ParseResult parsed, RunSettings settings, CancellationToken cancellation)
    {
        await using var service = await WorkerOptions.ConnectAsync(parsed, settings.Limits.ForWorker(), cancellation);
        var prompt = await new Run(service, RunData.Loader(settings, Terminal.Warn, new DownloadBar()), Terminal.Note)
            .FirstPromptAsync(settings, cancellation);
        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.Print(new JsonObject
            {
                ["system"] = prompt.System,
                ["user"] = prompt.User,
                ["estimated_tokens"] = prompt.EstimatedTokens,
            });
            return ExitStatus.Done;
        }
        Terminal.Print($"=== system ===\n{prompt.System}\n\n=== user ===\n{prompt.User}\n");
        Terminal.Print(
            $"About {prompt.EstimatedTokens:N0} tokens. Later prompts also show other programs. No model was called.");
        return ExitStatus.Done;
    }
}
