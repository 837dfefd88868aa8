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

/// <summary>
/// What stays fixed through a search: its seeds, its training queries, and how a program gets a fitness.
/// </summary>
sealed class Experiment
{
    readonly double[]?[] seedQuality;
    double? baselineMs;

    public Experiment(
        RunSettings settings, IReadOnlyList<RankerSource> seeds, IReadOnlyList<Dataset> training, Evaluator evaluator)
    {
        Settings = settings;
        Seeds = seeds;
        seedQuality = new double[seeds.Count][];
        Objective = new Objective(settings.Objective);
        Examiner = new Examiner(evaluator, Objective, training, settings);
        Prompts = new PromptBuilder(settings, training, seeds.Select(seed => seed.Code));
    }

    public RunSettings Settings { get; }

    public IReadOnlyList<RankerSource> Seeds { get; }

    public Objective Objective { get; }

    public Examiner Examiner { get; }

    public PromptBuilder Prompts { get; }

    /// <exception cref="RankerFailedException">
    /// The code is too long, passes its seed's limits, or does not compile.
    /// </exception>
    public CompiledRanker Compile(string code, int origin)
    {
        var refusal = code.Length > Settings.Limits.MaxCodeLength
            ? $"The program has {code.Length:N0} characters, and the limit is {Settings.Limits.MaxCodeLength:N0}."
            : SeedLimits.Violation(Seeds[origin].Code, code);
        return refusal is null
            ? RankerCompiler.Compile(code)
            : throw new RankerFailedException(FailureKind.Refused, refusal);
    }

    /// <summary>The step with this ranker's code and results. Time counts against the first seed's.</summary>
    public async Task<StepRecord> MeasureAsync(StepRecord step, CompiledRanker ranker, CancellationToken cancellation)
    {
        var measurement = await Examiner.MeasureAsync(ranker, cancellation, seedQuality[step.Origin]);
        var size = CodeShape.SizeOf(ranker.Code);
        if (step.Step == 0)
            baselineMs = measurement.QueryMs;
        return step with
        {
            Code = ranker.Code,
            Size = size,
            Measurement = measurement,
            Fitness = Objective.Fitness(measurement.Quality, Slowdown(measurement), size),
        };
    }

    /// <summary>
    /// Query time as a multiple of the first seed's when that was last measured, or 1 if it has not been.
    /// </summary>
    public double Slowdown(Measurement measurement) => measurement.QueryMs / baselineMs ?? 1;

    /// <summary>The step with a variant of its code, or null if the variant fails.</summary>
    public async Task<StepRecord?> TryAsync(StepRecord step, string code, CancellationToken cancellation)
    {
        try
        {
            return await MeasureAsync(step, Compile(code, step.Origin), cancellation);
        }
        catch (RankerFailedException)
        {
            return null;
        }
    }

    /// <summary>Measures a seed, against which its descendants' losses count, and all times if it is first.</summary>
    public async Task<StepRecord> MeasureSeedAsync(int origin, CancellationToken cancellation)
    {
        var (name, code) = Seeds[origin];
        try
        {
            var step = new StepRecord(-origin, origin, null, origin, Outcome.Seed) { Idea = name };
            var ranker = Compile(code, origin);

            // Its children find the corpus paged in and its channels built, so it is timed on its second run.
            seedQuality[origin] = await Examiner.PerQueryAsync(ranker, cancellation);
            return await MeasureAsync(step, ranker, cancellation);
        }
        catch (RankerFailedException failure)
        {
            throw new RankerFailedException(failure.Kind, $"The seed {name} cannot be used. {failure.Message}");
        }
    }
}
