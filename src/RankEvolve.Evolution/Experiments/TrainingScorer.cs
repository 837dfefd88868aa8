using System.IO.Hashing;
using System.Runtime.InteropServices;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>
/// Gives programs their fitness and merit. It is given only the training queries. Safe for any thread, once the seeds
/// are measured.
/// </summary>
sealed class TrainingScorer(Evaluator evaluator, IReadOnlyList<Dataset> training, RunSettings settings)
{
    // Steps in flight on one parent each show the model other misses.
    const int MissesPerShown = 3;

    // Noise only adds time. Every limit hangs on the baseline's, and a program just over one may have been unlucky.
    const int BaselineTimings = 6, BorderlineTimings = 3;
    const double Borderline = 1.5;

    // Binding nested lambdas can take exponential time. The compiler cannot be stopped then, only left behind.
    static readonly TimeSpan CompileLimit = TimeSpan.FromMinutes(2);

    readonly Race? race = Race.For(evaluator, training, settings);
    readonly List<Scored> seeds = [];
    IReadOnlyList<DatasetScore> baseline = [];
    double baselineMs;

    public Objective Objective { get; } = new(settings);

    public IReadOnlyList<Dataset> Training => training;

    /// <summary>As they were last measured, by origin. The first is the baseline.</summary>
    public IReadOnlyList<Scored> Seeds => seeds;

    /// <summary>Whether children are held to what their seed lets change, and to the limit on length.</summary>
    public bool HoldsToLimits { get; init; } = true;

    /// <summary>Query time as a multiple of the baseline's, when that was last measured.</summary>
    public double Slowdown(Scored program) => program.Measurement.QueryMs / baselineMs;

    public bool HasHeadroom(Scored program) => Objective.HasHeadroom(Slowdown(program));

    /// <summary>Measures the next seed, or a known one again. Its descendants' losses count against it.</summary>
    /// <exception cref="RankerFailedException">It fails.</exception>
    public async Task SetSeedAsync(RankerSource source, int origin, CancellationToken cancellation)
    {
        try
        {
            var seed = await MeasureAsync(source, origin, cancellation);
            if (origin < seeds.Count)
                seeds[origin] = seed;
            else
                seeds.Add(seed);
        }
        catch (RankerFailedException failure)
        {
            throw new RankerFailedException(
                failure.Kind, $"The starting program cannot be used. {source.Name}: {failure.Message}");
        }
    }

    /// <summary>Measures a ranker as a seed. All times count against that of origin 0.</summary>
    /// <exception cref="RankerFailedException">It fails.</exception>
    public async Task<Scored> MeasureAsync(RankerSource source, int origin, CancellationToken cancellation)
    {
        var isBaseline = origin == 0;
        var ranker = RankerCompiler.Compile(source.Code);
        var scores = await RankAsync(ranker, training, cancellation);

        // Its children find the corpus paged in and its channels built, so the baseline is timed on a later run.
        if (isBaseline)
            scores = baseline = await RankAsync(ranker, training, cancellation);
        var ms = await TimeAsync(ranker, scores, isBaseline, cancellation);
        if (isBaseline)
            baselineMs = ms;

        var trial = new Trial(-origin, origin, null, origin, Outcome.Seed) { Idea = source.Name };
        return Score(trial.Variant(source.Code), scores, ms, seed: null);
    }

    /// <summary>
    /// The trial with what its code does. It is not scored if it fails, or loses a race to the rival.
    /// </summary>
    public async Task<Trial> TryAsync(Trial trial, CancellationToken cancellation, Scored? rival = null)
    {
        trial = trial.Variant(trial.Code);
        var seed = seeds[trial.Origin];
        try
        {
            var ranker = await CompileAsync(trial, cancellation);
            var (scores, behind) = race is not null && rival?.Measurement.PerQuery is { } values
                ? await race.RunAsync(ranker, values, seed.Measurement.Values, cancellation)
                : (await RankAsync(ranker, training, cancellation), "");
            if (scores is null)
                return trial with { Outcome = Outcome.RejectedEarly, Detail = behind };

            var ms = await TimeAsync(ranker, scores, isBaseline: false, cancellation);
            return Score(trial with { Outcome = Outcome.Outranked }, scores, ms, seed);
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
        Trial trial, Func<TestCollection, IEnumerable<JudgedQuery>> choose, CancellationToken cancellation)
    {
        var ranker = await CompileAsync(trial, cancellation);
        return await RankAsync(ranker, QuerySplit.Select(training, choose), cancellation);
    }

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
        try
        {
            return await Task.Run(() => Compile(trial), cancellation).WaitAsync(CompileLimit, cancellation);
        }
        catch (TimeoutException)
        {
            throw new RankerFailedException(FailureKind.Compile, "It took minutes to compile. Nest lambdas less.");
        }
    }

    CompiledRanker Compile(Trial trial)
    {
        if (HoldsToLimits && Violation(trial) is { } refusal)
            throw new RankerFailedException(FailureKind.Refused, refusal);
        return RankerCompiler.Compile(trial.Code);
    }

    string? Violation(Trial trial)
    {
        var (length, longest) = (trial.Code.Length, settings.Limits.MaxCodeLength);
        return length > longest
            ? $"The program has {length:N0} characters, and the limit is {longest:N0}."
            : SeedLimits.Violation(seeds[trial.Origin].Code, trial.Code);
    }

    Task<IReadOnlyList<DatasetScore>> RankAsync(
        CompiledRanker ranker, IReadOnlyList<Dataset> datasets, CancellationToken cancellation) =>
        evaluator.EvaluateAsync(ranker, datasets, Objective.Depth, cancellation);

    // The first run also pays for compiling to machine code and for any channel that is new.
    async Task<double> TimeAsync(
        CompiledRanker ranker, IReadOnlyList<DatasetScore> first, bool isBaseline, CancellationToken cancellation)
    {
        var ms = first.Sum(score => score.QueryMs);
        for (var timings = 0; Objective.UsesTime && timings < TimingsFor(ms, isBaseline); timings++)
        {
            var again = await RankAsync(ranker, training, cancellation);
            ms = Math.Min(ms, again.Sum(score => score.QueryMs));
        }
        return ms;
    }

    int TimingsFor(double ms, bool isBaseline)
    {
        if (isBaseline)
            return BaselineTimings;
        var slowdown = ms / baselineMs;
        var isJustOver = !Objective.IsFastEnough(slowdown) && Objective.IsFastEnough(slowdown / Borderline);
        return isJustOver ? BorderlineTimings : 1;
    }

    // A trial with no seed is one itself.
    Scored Score(Trial trial, IReadOnlyList<DatasetScore> scores, double queryMs, Scored? seed)
    {
        var hash = HashOf(scores);
        var values = Objective.ValuesOf(scores);
        var quality = Objective.Quality(scores);
        var missCount = MissesPerShown * settings.Prompt.FailingQueries;
        var misses = Miss.Find(scores, baseline, missCount, Seeded.Random(settings.RandomSeed, hash));
        var measurement = new Measurement(quality, queryMs, hash, DatasetResult.Of(scores, Objective), misses)
        {
            PerQuery = values,
        };

        var fitness = Objective.Fitness(quality, queryMs / baselineMs, trial.Size);
        var unranked = new Scored(trial, measurement, fitness, merit: 0);
        var merits = Objective.Merits(unranked, values, seed?.Size ?? trial.Size, seed?.Measurement.Values ?? values);
        var shares = Objective.MeritShares(training);
        var merit = shares.Zip(merits, (share, value) => share * value).Sum() / shares.Sum();
        return new Scored(trial, measurement, fitness, merit);
    }

    // An exception's message can quote the corpus, as for a missing key, and reasons go into later prompts.
    string Reason(RankerFailedException failure)
    {
        var hidesText = failure.Kind == FailureKind.Threw && settings.Prompt.FailingQueries == 0;
        return hidesText && failure.Message.Split("Exception: ", 2) is [var type, _]
            ? $"{type}Exception"
            : failure.Message;
    }
}
