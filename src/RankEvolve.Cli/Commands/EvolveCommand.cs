using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Targets;

namespace RankEvolve.Cli.Commands;

static class EvolveCommand
{
    enum Switch { On, Off }

    static readonly Argument<string?> Config = new("CONFIG")
    {
        Description = "A YAML configuration. Flags override it.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    static readonly Option<string[]> Seeds =
        CommonOptions.List(
            "--seed", "The ranker to start from, or several. The default is the best built-in for the data.");

    static readonly Option<int?> RandomSeed = new("--random-seed")
    {
        Description = "The same number gives the same offline run.",
        HelpName = "n",
    };

    static readonly Option<double?> LatencyLimit =
        CommonOptions.Positive<double>(
            "--latency-limit", "The longest query time allowed, as a multiple of the baseline's.");

    static readonly Option<StrategyName?> SearchStrategy = new("--strategy")
    {
        Description = "How parents are chosen. The default is islands with a language model, and else climb.",
        HelpName = "climb|islands|pareto",
    };

    static readonly Option<Target?> Engine = new("--target")
    {
        Description = "Search only among rankers that `ship` can translate for this search engine.",
        HelpName = "opensearch",
    };

    static readonly Option<string?> Baseline = new("--baseline")
    {
        Description = "A ranker, or a TREC run file from your own system, for the verdict to compare with.",
        HelpName = "ranker|run",
    };

    static readonly Option<string?> ClassName = new("--class-name")
    {
        Description = "What to call the winner's class. The default is its --seed's, or Bm25.",
        HelpName = "name",
    };

    static readonly Option<Switch?> Grafts = new("--grafts")
    {
        Description = "Whether the offline proposer may take parts of the evolved built-in rankers. The default is on.",
        HelpName = "on|off",
    };

    static readonly Option<Switch?> Learning = new("--learning")
    {
        Description = "Whether rankers see other queries' judgments. "
            + "The default is on, and off with --seed, --target or the paper's protocol.",
        HelpName = "on|off",
    };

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
        var command = Command(
            "evolve",
            "Search for a better ranker. With no datasets, runs the built-in demonstration.\n"
            + "Example: rankevolve evolve --datasets my-data --steps 200 --out runs/first");
        command.Add(SearchStrategy);
        command.Add(RunOptions.Folds);
        command.Add(Grafts);
        command.Add(DryRun);
        RunOptions.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    /// <summary>A command with the flags that set up a new run.</summary>
    public static Command Command(string name, string description) => new Command(name, description)
    {
        Config, Seeds, SetupOptions.Datasets, SetupOptions.HeldOut, SetupOptions.Protocol, RandomSeed, Engine, Baseline,
        Learning, SetupOptions.Traffic, LatencyLimit, ClassName, Out,
    }.WithDataFlags();

    public static string Folder(ParseResult parsed) => parsed.GetValue(Out) ?? NewFolder();

    static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var settings = Settings(parsed);
        if (parsed.GetValue(DryRun))
            return await PrintFirstPromptAsync(parsed, settings, cancellation);

        return await RunFolder.BeginAsync(
            Folder(parsed), settings, folder => RunAction.RunAsync(folder, parsed, cancellation));
    }

    public static RunSettings Settings(ParseResult parsed)
    {
        var settings = parsed.GetValue(Config) switch
        {
            null => new RunSettings(),
            ['-', ..] and var flag when !File.Exists(flag) =>
                throw new InputException($"\"{flag}\" is not an option of this command. --help lists them."),
            var path => ConfigFile.Load(path, Terminal.Warn),
        };
        settings = SetupOptions.Read(parsed).Over(settings);
        return RunData.Complete(RunOptions.Apply(parsed, settings) with
        {
            Seeds = parsed.GetValue(Seeds) is [_, ..] seeds ? seeds : settings.Seeds,
            RandomSeed = parsed.GetValue(RandomSeed) ?? settings.RandomSeed,
            Target = parsed.GetValue(Engine) ?? settings.Target,
            Baseline = parsed.GetValue(Baseline) ?? settings.Baseline,
            ClassName = parsed.GetValue(ClassName) ?? settings.ClassName,
            Learning = IsOn(parsed.GetValue(Learning)) ?? settings.Learning,
            Folds = parsed.GetValue(RunOptions.Folds) ?? settings.Folds,
            Search = settings.Search with
            {
                Strategy = parsed.GetValue(SearchStrategy) ?? settings.Search.Strategy,
                Grafts = IsOn(parsed.GetValue(Grafts)) ?? settings.Search.Grafts,
            },
            Objective = settings.Objective with
            {
                LatencyLimit = parsed.GetValue(LatencyLimit) ?? settings.Objective.LatencyLimit,
            },
        });
    }

    static bool? IsOn(Switch? given) => given is null ? null : given == Switch.On;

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
