using System.IO.Hashing;
using System.Runtime.InteropServices;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>
/// Gives programs their fitness and merit. It is given only the training queries. Safe for any thread.
/// </summary>
sealed class TrainingScorer
{
    // Steps in flight on one parent each show the model other misses.
    const int MissesPerShown = 3;

    // Noise only adds time. Every limit hangs on the baseline's, and a program just over one may have been unlucky.
    const int BaselineTimings = 6, BorderlineTimings = 3;
    const double Borderline = 1.5;

    // Binding nested lambdas can take exponential time. The compiler cannot be stopped then, only left behind.
    static readonly TimeSpan CompileLimit = TimeSpan.FromMinutes(2);

    readonly Evaluator evaluator;
    readonly IReadOnlyList<Dataset> training;
    readonly RunSettings settings;
    readonly IReadOnlyList<RankerSource> seeds;
    readonly (int Size, QueryValues Values)[] seedResults;
    readonly Race race;
    IReadOnlyList<DatasetScore> firstSeed = [];
    double firstSeedMs;

    public TrainingScorer(
        Evaluator evaluator, IReadOnlyList<Dataset> training, RunSettings settings, IReadOnlyList<RankerSource> seeds)
    {
        (this.evaluator, this.training, this.settings, this.seeds) = (evaluator, training, settings, seeds);
        Objective = new Objective(settings);
        seedResults = new (int, QueryValues)[seeds.Count];
        race = new Race(evaluator, Objective, training, settings);
    }

    public Objective Objective { get; }

    /// <summary>Whether children are held to what their seed lets change, and to the limit on length.</summary>
    public bool HoldsToLimits { get; set; } = true;

    /// <summary>The first seed's values, as they were last measured.</summary>
    public QueryValues Baseline => seedResults[0].Values;

    /// <summary>Query time as a multiple of the first seed's, when that was last measured.</summary>
    public double Slowdown(Measurement measurement) => measurement.QueryMs / firstSeedMs;

    /// <summary>Measures a seed, against which its descendants' losses count, and all times if it is first.</summary>
    public async Task<Trial> MeasureSeedAsync(int origin, CancellationToken cancellation)
    {
        var (name, code) = seeds[origin];
        try
        {
            var ranker = RankerCompiler.Compile(code);
            var scores = await RankAsync(ranker, training, cancellation);
            seedResults[origin] = (CodeShape.SizeOf(code), Objective.ValuesOf(scores));

            // Its children find the corpus paged in and its channels built, so the first is timed on a later run.
            if (origin == 0)
                scores = firstSeed = await RankAsync(ranker, training, cancellation);
            var ms = await TimeAsync(ranker, scores, isBaseline: origin == 0, cancellation);
            firstSeedMs = origin == 0 ? ms : firstSeedMs;
            var seed = new Trial(-origin, origin, null, origin, Outcome.Seed) { Idea = name, Code = code };
            return Score(seed, scores, ms);
        }
        catch (RankerFailedException failure)
        {
            throw new RankerFailedException(
                failure.Kind, $"The starting program cannot be used. {name}: {failure.Message}");
        }
    }

    /// <summary>The trial with what its code does. One that fails, or loses its race, has no fitness.</summary>
    public async Task<Trial> TryAsync(Trial trial, CancellationToken cancellation, Trial? rival = null)
    {
        trial = trial with { Size = trial.Shape.Size, Fitness = null, Merit = null, Measurement = null };
        try
        {
            var ranker = await CompileAsync(trial, cancellation);
            var seed = seedResults[trial.Origin];
            var (scores, behind) = race.IsOn && rival?.Measurement?.PerQuery is { } values
                ? await race.RunAsync(ranker, values, seed.Values, Price(trial) - Price(rival), cancellation)
                : (await RankAsync(ranker, training, cancellation), "");
            if (scores is null)
                return trial with { Outcome = Outcome.RejectedEarly, Detail = behind };
            var ms = await TimeAsync(ranker, scores, isBaseline: false, cancellation);
            return Score(trial with { Outcome = Outcome.Outranked }, scores, ms);

            double Price(Trial one) => Objective.PriceOfGrowth(one.Size, seed.Size);
        }
        catch (RankerFailedException failure)
        {
            var repairable = failure.Kind is FailureKind.Compile or FailureKind.Refused;
            return trial with { Outcome = Outcome.Failed, Detail = Reason(failure), IsRepairable = repairable };
        }
    }

    /// <summary>Ranks some of the training queries, and gives no fitness.</summary>
    /// <exception cref="RankerFailedException">The program fails.</exception>
    public async Task<IReadOnlyList<DatasetScore>> RankAsync(
        Trial trial, Func<TestCollection, IEnumerable<JudgedQuery>> choose, CancellationToken cancellation) =>
        await RankAsync(await CompileAsync(trial, cancellation), QuerySplit.Select(training, choose), cancellation);

    static string HashOf(IReadOnlyList<DatasetScore> scores)
    {
        var hash = new XxHash128();
        var docs = new List<int>();
        foreach (var hits in scores.SelectMany(score => score.Parts).SelectMany(part => part.Rankings.Hits))
        {
            docs.Clear();
            docs.Add(hits.Length);
            foreach (var hit in hits)
                docs.Add(hit.Doc);
            hash.Append(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(docs)));
        }
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    async Task<CompiledRanker> CompileAsync(Trial trial, CancellationToken cancellation)
    {
        var (code, longest) = (trial.Code!, settings.Limits.MaxCodeLength);
        try
        {
            return await Task.Run(Compile, cancellation).WaitAsync(CompileLimit, cancellation);
        }
        catch (TimeoutException)
        {
            throw new RankerFailedException(FailureKind.Compile, "It took minutes to compile. Nest lambdas less.");
        }

        CompiledRanker Compile()
        {
            var refusal = !HoldsToLimits ? null
                : code.Length > longest ? $"The program has {code.Length:N0} characters, and the limit is {longest:N0}."
                : SeedLimits.Violation(seeds[trial.Origin].Code, code);
            return refusal is null
                ? RankerCompiler.Compile(code)
                : throw new RankerFailedException(FailureKind.Refused, refusal);
        }
    }

    Task<IReadOnlyList<DatasetScore>> RankAsync(
        CompiledRanker ranker, IReadOnlyList<Dataset> datasets, CancellationToken cancellation) =>
        evaluator.EvaluateAsync(ranker, datasets, Objective.Depth, cancellation);

    // The first run also pays for compiling to machine code and for any channel that is new.
    async Task<double> TimeAsync(
        CompiledRanker ranker, IReadOnlyList<DatasetScore> first, bool isBaseline, CancellationToken cancellation)
    {
        var ms = first.Sum(score => score.QueryMs);
        for (var timings = 0; Objective.UsesTime && IsInDoubt(timings); timings++)
            ms = Math.Min(ms, (await RankAsync(ranker, training, cancellation)).Sum(score => score.QueryMs));
        return ms;

        bool IsInDoubt(int timings) => isBaseline
            ? timings < BaselineTimings
            : timings == 0 || timings < BorderlineTimings && !Objective.IsFastEnough(ms / firstSeedMs)
                && Objective.IsFastEnough(ms / firstSeedMs / Borderline);
    }

    Trial Score(Trial trial, IReadOnlyList<DatasetScore> scores, double queryMs)
    {
        var (hash, values) = (HashOf(scores), Objective.ValuesOf(scores));
        var misses = Miss.Find(
            scores, firstSeed, MissesPerShown * settings.Prompt.FailingQueries,
            Seeded.Random(settings.RandomSeed, hash));
        var measurement =
            new Measurement(Objective.Quality(scores), queryMs, hash, DatasetResult.Of(scores, Objective), misses);
        trial = trial with
        {
            Size = trial.Shape.Size,
            Measurement = measurement with { PerQuery = values },
            Fitness = Objective.Fitness(measurement.Quality, Slowdown(measurement), trial.Shape.Size),
        };
        return trial with { Merit = Objective.Merit(training, trial, values, seedResults[trial.Origin]) };
    }

    // An exception's message can quote the corpus, as for a missing key, and reasons go into later prompts.
    string Reason(RankerFailedException failure) =>
        failure.Kind == FailureKind.Threw && settings.Prompt.FailingQueries == 0
        && failure.Message.Split("Exception: ", 2) is [var type, _]
            ? $"{type}Exception"
            : failure.Message;
}
