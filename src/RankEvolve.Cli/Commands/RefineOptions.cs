using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Cli.Commands;

/// <summary>What <c>tune</c> and <c>simplify</c> share: a ranker, its datasets and a file to write.</summary>
sealed class RefineOptions : IAsyncDisposable
{
    static readonly Argument<string?> Ranker = new("RANKER")
    {
        Description = "A built-in name or a .cs file. The default is --config's seed, or bm25, or a BM25F.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    static readonly Option<string?> Out = new("--out")
    {
        Description = "The file to write. The default is a new one in this folder, named after the ranker.",
        HelpName = "file",
    };

    static readonly Option<bool> Force = new("--force") { Description = "Let --out replace a file." };

    readonly ParseResult parsed;
    readonly string path;
    IRankingService? service;

    /// <summary>Checks all that can be checked before a dataset is read.</summary>
    public RefineOptions(ParseResult parsed, string suffix)
    {
        this.parsed = parsed;
        Settings = SetupOptions.Read(parsed).Settings(Terminal.Warn);
        Source = parsed.GetValue(Ranker) is { } ranker
            ? RankerSource.Resolve(ranker)
            : StartingPrograms.For(Settings with { Datasets = Setup.RequiredDatasets(Settings), HeldOut = [] })[^1];
        path = parsed.GetValue(Out) is { } named
            ? Checked(named, parsed.GetValue(Force))
            : Enumerable.Range(1, int.MaxValue)
                .Select(n => $"{Source.Name}-{suffix}{(n == 1 ? "" : $"-{n}")}.cs")
                .First(name => !Path.Exists(name));
    }

    public RankerSource Source { get; }

    public RunSettings Settings { get; }

    public static Command Command(string name, string description, params Option[] own)
    {
        var command = new Command(name, description) { Ranker, SetupOptions.Datasets }.WithDataFlags();
        foreach (var option in (Option[])[.. own, Out, Force, SetupOptions.Config, SetupOptions.Protocol])
            command.Add(option);
        WorkerOptions.AddTo(command);
        command.Add(CommonOptions.Json);
        return command;
    }

    /// <summary>Loads the datasets and scores the ranker as it was given.</summary>
    /// <exception cref="RankerFailedException">That ranker fails.</exception>
    public async Task<Refinement> OpenAsync(CancellationToken cancellation)
    {
        var settings = Settings with { Datasets = Setup.RequiredDatasets(Settings) };
        service = await WorkerOptions.ConnectAsync(parsed, settings.Limits.ForWorker(), cancellation);
        return await Refinement.OpenAsync(
            Source, settings, service, parsed.Caller().Loader(settings), Terminal.Note, cancellation);
    }

    /// <summary>Writes the result, and returns the fields that both commands give with --json.</summary>
    public JsonObject Save(Refinement done, string code, double fitness)
    {
        WholeFile.Write(path, code == Source.Code ? code : WinnerFile.WithoutHeader(code));
        return new JsonObject
        {
            ["ranker"] = Source.Name,
            ["evaluations"] = done.Evaluations,
            ["seed"] = new JsonObject { ["fitness"] = done.Start.Fitness, ["tokens"] = done.Start.Size },
            ["best"] = new JsonObject { ["fitness"] = fitness, ["tokens"] = CodeShape.SizeOf(code), ["path"] = path },
        };
    }

    public string Summary(Refinement done, double fitness) =>
        $"Fitness {done.Start.Fitness:F4} → {fitness:F4} in {done.Evaluations} evaluations. Wrote {path}\n"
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
