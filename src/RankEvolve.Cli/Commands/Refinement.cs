using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Islands;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Cli.Commands;

/// <summary>What <c>tune</c> and <c>simplify</c> share: a ranker, its variants' fitness and a file to write.</summary>
sealed class Refinement : IAsyncDisposable
{
    static readonly Argument<string> Ranker = new("RANKER") { Description = "A built-in name or a .cs file." };

    static readonly Option<string?> Config = new("--config")
    {
        Description = "Take the datasets, objective, protocol and language from a configuration.",
        HelpName = "file",
    };

    static readonly Option<string?> Out = new("--out")
    {
        Description = "The file to write. The default is a new one in this folder, named after the ranker.",
        HelpName = "file",
    };

    static readonly Option<bool> Force = new("--force") { Description = "Let --out replace a file." };

    readonly ParseResult parsed;
    readonly Objective objective;
    readonly string path;
    IRankingService? service;
    Examiner examiner = null!;
    double startMs, highest;

    /// <summary>Checks all that can be checked before a dataset is read.</summary>
    public Refinement(ParseResult parsed, string suffix)
    {
        this.parsed = parsed;
        Source = RankerSource.Resolve(parsed.GetRequiredValue(Ranker));
        Settings = parsed.GetValue(Config) is { } config ? ConfigFile.Load(config, Terminal.Warn) : new RunSettings();
        objective = new Objective(Settings.Objective);
        path = parsed.GetValue(Out) is { } named
            ? Checked(named, parsed.GetValue(Force))
            : Enumerable.Range(1, int.MaxValue)
                .Select(n => $"{Source.Name}-{suffix}{(n == 1 ? "" : $"-{n}")}.cs")
                .First(name => !Path.Exists(name));
    }

    public RankerSource Source { get; }

    public RunSettings Settings { get; }

    public double StartFitness { get; private set; }

    public int Evaluations { get; private set; }

    public static Command Command(string name, string description, params Option[] own)
    {
        var command = new Command(name, description) { Ranker, CommonOptions.Datasets };
        foreach (var option in (Option[])[.. own, Out, Force, Config, CommonOptions.Protocol, CommonOptions.Language])
            command.Add(option);
        WorkerOptions.AddTo(command);
        command.Add(CommonOptions.Json);
        return command;
    }

    /// <summary>Loads the datasets and scores the ranker as it was given.</summary>
    /// <exception cref="RankerFailedException">That ranker fails.</exception>
    public async Task StartAsync(CancellationToken cancellation)
    {
        var specs = DatasetFlags.Required(parsed, Settings);
        try
        {
            var ranker = RankerCompiler.Compile(Source.Code);
            service = await WorkerOptions.ConnectAsync(parsed, WorkerOptions.Limits(parsed), cancellation);
            var loader = DatasetFlags.Loader(parsed, Settings);
            var datasets = await loader.LoadAsync(specs, cancellation);
            examiner = new Examiner(new Evaluator(service), objective, datasets, Settings);

            var start = await examiner.MeasureAsync(ranker, cancellation);
            startMs = start.QueryMs;
            highest = StartFitness = objective.Fitness(start.Quality, 1, CodeShape.SizeOf(Source.Code));
            Evaluations = 1;
            Terminal.Note($"{Source.Name} starts at {StartFitness:F4} ({objective}).");
        }
        catch (RankerFailedException failure)
        {
            throw new RankerFailedException(failure.Kind, $"{Source.Name}: {failure.Message}");
        }
    }

    /// <summary>A variant's fitness, or null if it fails.</summary>
    public async Task<double?> FitnessAsync(string code, CancellationToken cancellation)
    {
        if (code == Source.Code)
            return StartFitness;
        if (Evaluations++ % 20 == 0)
            Terminal.Note($"{Evaluations - 1} evaluations; the highest fitness is {highest:F4}.");
        try
        {
            var measured = await examiner.MeasureAsync(RankerCompiler.Compile(code), cancellation);
            var fitness = objective.Fitness(measured.Quality, measured.QueryMs / startMs, CodeShape.SizeOf(code));
            highest = Math.Max(highest, fitness);
            return fitness;
        }
        catch (RankerFailedException)
        {
            return null;
        }
    }

    /// <summary>Writes the result, and returns the fields that both commands give with --json.</summary>
    public JsonObject Save(string code, double fitness)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        WholeFile.Write(path, code);
        return new JsonObject
        {
            ["ranker"] = Source.Name,
            ["evaluations"] = Evaluations,
            ["seed"] = new JsonObject { ["fitness"] = StartFitness, ["tokens"] = CodeShape.SizeOf(Source.Code) },
            ["best"] = new JsonObject { ["fitness"] = fitness, ["tokens"] = CodeShape.SizeOf(code), ["path"] = path },
        };
    }

    public string Summary(double fitness) =>
        $"Fitness {StartFitness:F4} → {fitness:F4} in {Evaluations} evaluations. Wrote {path}\n"
        + "These queries chose the result. To see whether it carries over, compare the two on other datasets.";

    public ValueTask DisposeAsync() => service?.DisposeAsync() ?? ValueTask.CompletedTask;

    static string Checked(string path, bool force)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException($"--out takes the name of a file, such as better.cs, not \"{path}\".");
        if (!force && File.Exists(path))
            throw new InputException($"{path} exists. Give --out another name, or add --force to replace it.");
        return path;
    }
}
