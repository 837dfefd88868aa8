using System.Text.Json.Serialization;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.Operations.Reports;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Operations.Refining;

/// <param name="Setup">The datasets.</param>
/// <param name="Ranker">None means the configuration's seed, or the one that suits the data.</param>
/// <param name="Out">None means a new file that is named after the ranker.</param>
/// <param name="Force">Whether that file may be replaced.</param>
sealed record RefineRequest(Setup Setup, string? Ranker, string? Out, bool Force);

sealed record Before(double Fitness, int Tokens);

sealed record After(double Fitness, int Tokens, string Path);

/// <summary>What tuning and simplifying both give.</summary>
sealed record Refined(string Ranker, int Evaluations, Before Seed, After Best)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ConstantChange>? Changes { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<PartWorth>? Parts { get; init; }

    /// <summary>What tuning gained on queries that it did not see, if there were folds.</summary>
    public ComparisonResult? HeldOut { get; init; }

    public string? Verdict { get; init; }
}

/// <summary>Tunes or simplifies a ranker, and writes the result to a file.</summary>
static class Refine
{
    public static async Task<Refined> TuneAsync(
        RefineRequest request, int evaluations, int randomSeed, int? folds, Caller caller,
        CancellationToken cancellation)
    {
        var (settings, ranker, path) = Prepare(request, "tuned", caller);
        var source = new RankerCode(ranker.Code);
        if (source.Compiles() && Constant.In(source).Count == 0)
        {
            throw new InputException(
                $"{ranker.Name} has no constant to tune. "
                + "Name its numbers inside its evolve block, as in `const float K1 = 0.9f;`.");
        }

        settings = settings with { RandomSeed = randomSeed, Folds = folds ?? settings.Folds };
        await using var service = await caller.ConnectAsync(settings.Limits.ForWorker(), cancellation);
        using var bench = new Workbench(ranker, settings, service, caller.Loader(settings), caller.Note);
        var (refinement, judgments) = await OpenAsync(bench, caller, cancellation);
        var gain = settings.Folds is null
            ? null
            : await FoldedTuning.GainAsync(bench, evaluations, caller.Note, cancellation);
        var tuned = await refinement.TuneAsync(evaluations, randomSeed, cancellation);
        SaveJudgments(judgments, path, caller);
        return Save(refinement, tuned.Code, tuned.Fitness, path) with
        {
            Changes = tuned.Changes,
            HeldOut = gain is null ? null : ComparisonResult.Of(gain),
            Verdict = gain is null
                ? null
                : $"On {gain.Test.Count:N0} queries, each held out once, against {ranker.Name}, {gain.Result()}",
        };
    }

    public static async Task<Refined> SimplifyAsync(
        RefineRequest request, double? tolerance, Caller caller, CancellationToken cancellation)
    {
        if (tolerance is not (null or (>= 0 and < 1)))
            throw new InputException("--tolerance takes a fitness from 0 to below 1, such as 0.001.");
        var (settings, ranker, path) = Prepare(request, "simplified", caller);
        tolerance ??= settings.Search.SimplifyTolerance;

        await using var service = await caller.ConnectAsync(settings.Limits.ForWorker(), cancellation);
        using var bench = new Workbench(ranker, settings, service, caller.Loader(settings), caller.Note);
        var (refinement, judgments) = await OpenAsync(bench, caller, cancellation);
        var simplest = await refinement.SimplifyAsync(tolerance.Value, cancellation);
        SaveJudgments(judgments, path, caller);
        return Save(refinement, simplest.Code, simplest.Fitness, path) with { Parts = simplest.Parts };
    }

    static bool CanNameAFile(string path) =>
        !string.IsNullOrWhiteSpace(path) && !Directory.Exists(path) && !Path.EndsInDirectorySeparator(path);

    /// <summary>Checks all that can be checked before a dataset is read.</summary>
    static (RunSettings Settings, RankerSource Ranker, string Path) Prepare(
        RefineRequest request, string suffix, Caller caller)
    {
        if (request.Out is { } file && !CanNameAFile(file))
            throw new InputException($"--out takes the name of a file, such as better.cs, not \"{file}\".");

        var settings = request.Setup.Settings(caller.Warn);
        var named = request.Ranker is null ? null : RankerSource.Resolve(request.Ranker);
        settings = settings with { Datasets = Setup.RequiredDatasets(settings), HeldOut = [] };
        var ranker = named ?? StartingPrograms.For(settings)[^1];
        if (request.Out is not { } path)
        {
            var names =
                Enumerable.Range(1, int.MaxValue).Select(n => $"{ranker.Name}-{suffix}{(n == 1 ? "" : $"-{n}")}.cs");
            return (settings, ranker, names.First(name => Taken(name, ranker) is null));
        }

        if (!request.Force && Taken(path, ranker) is { } taken)
            throw new InputException($"{taken} exists. Give --out another name, or add --force to replace it.");
        return (settings, ranker, path);
    }

    /// <summary>A file that would be replaced, were the result written to this path.</summary>
    static string? Taken(string path, RankerSource ranker)
    {
        string[] written = ranker.ReadsJudgments ? [path, JudgmentSet.PathBeside(path)] : [path];
        return Array.Find(written, Path.Exists);
    }

    static async Task<(Refinement, JudgmentSet?)> OpenAsync(
        Workbench bench, Caller caller, CancellationToken cancellation)
    {
        var experiment = await bench.OpenAsync(fold: null, cancellation);
        var start = experiment.Seeds[0];
        caller.Note($"{start.Idea} starts at {start.Fitness:F4} ({experiment.Objective}).");
        return (experiment.Refine(start, caller.Note), experiment.Judgments);
    }

    static void SaveJudgments(JudgmentSet? judgments, string ranker, Caller caller)
    {
        if (judgments is null)
            return;
        var path = JudgmentSet.PathBeside(ranker);
        judgments.Save(path);
        caller.Note($"{path} has what the ranker learns from. It holds the text of {judgments.Count:N0} queries.");
    }

    static Refined Save(Refinement done, string code, double fitness, string path)
    {
        var start = done.Start;
        WholeFile.Write(path, code == start.Code ? code : WinnerFile.WithoutHeader(code));
        return new(
            start.Idea, done.Evaluations, new(start.Fitness, start.Size), new(fitness, CodeShape.SizeOf(code), path));
    }
}
