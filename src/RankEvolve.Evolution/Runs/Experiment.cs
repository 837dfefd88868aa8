using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Islands;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Prompts;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Runs;

/// <summary>What stays fixed through a search: its seeds, its training queries, and how a program gets a fitness.</summary>
sealed class Experiment
{
    public Experiment(RunSettings settings, IReadOnlyList<RankerSource> seeds, IReadOnlyList<Dataset> training, Evaluator evaluator)
    {
        Settings = settings;
        Seeds = seeds;
        Objective = new Objective(settings.Objective);
        Examiner = new Examiner(evaluator, Objective, training, settings);
        Prompts = new PromptBuilder(settings.Prompt, Objective, training, seeds.Select(seed => seed.Code));
    }

    public RunSettings Settings { get; }

    public IReadOnlyList<RankerSource> Seeds { get; }

    public Objective Objective { get; }

    public Examiner Examiner { get; }

    public PromptBuilder Prompts { get; }

    /// <exception cref="RankerFailedException">The code is too long, passes its seed's limits, or does not compile.</exception>
    public CompiledRanker Compile(string code, int origin)
    {
        var refusal = code.Length > Settings.Limits.MaxCodeLength
            ? $"The program has {code.Length:N0} characters, and the limit is {Settings.Limits.MaxCodeLength:N0}."
            : SeedLimits.Violation(Seeds[origin].Code, code);
        return refusal is null ? RankerCompiler.Compile(code) : throw new RankerFailedException(FailureKind.Refused, refusal);
    }

    /// <summary>The step with this ranker's code and results. Time counts against the baseline's, or else its own.</summary>
    public async Task<StepRecord> MeasureAsync(StepRecord step, CompiledRanker ranker, Candidate? baseline, CancellationToken cancellation)
    {
        var measurement = await Examiner.MeasureAsync(ranker, cancellation);
        var size = CodeShape.Of(ranker.Code).Size;
        var slowdown = measurement.QueryMs / (baseline?.Measurement ?? measurement).QueryMs;
        return step with
        {
            Code = ranker.Code,
            Size = size,
            Measurement = measurement,
            Fitness = Objective.Fitness(measurement.Quality, slowdown, size),
        };
    }

    /// <summary>The step with a variant of its code, or null if the variant fails.</summary>
    public async Task<StepRecord?> TryAsync(StepRecord step, string code, Candidate baseline, CancellationToken cancellation)
    {
        try
        {
            return await MeasureAsync(step, Compile(code, step.Origin), baseline, cancellation);
        }
        catch (RankerFailedException)
        {
            return null;
        }
    }

    /// <summary>Measures a seed. The first is the baseline for the others.</summary>
    public async Task<StepRecord> MeasureSeedAsync(int origin, Candidate? baseline, CancellationToken cancellation)
    {
        var (name, code) = Seeds[origin];
        try
        {
            var step = new StepRecord(-origin, origin, null, origin, Outcome.Seed) { Idea = name };
            return await MeasureAsync(step, Compile(code, origin), baseline, cancellation);
        }
        catch (RankerFailedException failure)
        {
            throw new RankerFailedException(failure.Kind, $"The seed {name} cannot be used. {failure.Message}");
        }
    }
}
