using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Evolution.Settings;

/// <summary>Everything that shapes a run. A key of the configuration file is a property's name in snake case.</summary>
sealed record RunSettings
{
    /// <summary>Built-in names or paths, spread over the islands in turn. Gains are measured from the first.</summary>
    public IReadOnlyList<string> Seeds { get; init; } = ["bm25"];

    /// <summary>None means the built-in demonstration.</summary>
    public IReadOnlyList<DatasetSpec> Datasets { get; init; } = [];

    public IReadOnlyList<DatasetSpec> HeldOut { get; init; } = [];

    /// <summary>The share of each dataset's queries set aside when no held-out dataset is named.</summary>
    public double HeldOutShare { get; init; } = 0.2;

    /// <summary>The share of the remaining queries that is hidden from the search and chooses the winner.</summary>
    public double ValidationShare { get; init; } = 0.2;

    public Protocol Protocol { get; init; } = Protocol.Standard;

    public string Language { get; init; } = "english";

    public int RandomSeed { get; init; } = 42;

    public BudgetSettings Budget { get; init; } = new();

    public ModelSettings Model { get; init; } = new();

    public SearchSettings Search { get; init; } = new();

    public PromptSettings Prompt { get; init; } = new();

    public ObjectiveSettings Objective { get; init; } = new();

    public LimitSettings Limits { get; init; } = new();
}

/// <summary>The run ends at whichever comes first.</summary>
sealed record BudgetSettings
{
    public int Steps { get; init; } = 300;

    public double? Minutes { get; init; }

    public long? Tokens { get; init; }

    public double? Cost { get; init; }

    /// <summary>Steps without a new best.</summary>
    public int? Plateau { get; init; }
}

sealed record SearchSettings
{
    public int Islands { get; init; } = 3;

    public int Bins { get; init; } = 12;

    /// <summary>None means every step, or every 20 if there are several seeds, which need time apart.</summary>
    public int? MigrationInterval { get; init; }

    public double MigrationRate { get; init; } = 0.15;

    /// <summary>The chance of a parent drawn evenly from the island.</summary>
    public double Explore { get; init; }

    /// <summary>The chance of a parent from the elite archive. What remains goes to a draw by fitness.</summary>
    public double Exploit { get; init; } = 1;

    public int ArchiveSize { get; init; } = 1;

    public int PopulationSize { get; init; } = 100;

    /// <summary>The fitness that each 1,000 tokens beyond the seed's must earn for a program to be preferred.</summary>
    public double Parsimony { get; init; } = 0.01;

    /// <summary>The extra weight in selection of what is lost on queries where the seed does better.</summary>
    public double RiskAversion { get; init; } = 1;

    /// <summary>In selection a dataset's weight is multiplied by its number of queries to this power.</summary>
    public double Pooling { get; init; } = 0.5;

    /// <summary>Whether selection takes recall as its mean at each quarter of the cutoff.</summary>
    public bool Smoothing { get; init; } = true;

    /// <summary>Steps in flight. Step n is planned from the results up to step n - Parallel.</summary>
    public int Parallel { get; init; } = 3;

    /// <summary>How often a patch or compile error goes back to the proposer.</summary>
    public int Repairs { get; init; } = 2;

    /// <summary>Whether a child that is clearly worse on a sample of queries skips the rest.</summary>
    public bool EarlyRejection { get; init; }

    /// <summary>Whether a child that ranks exactly as a known program does is kept out of the grid.</summary>
    public bool RejectSameRanking { get; init; } = true;

    /// <summary>Evaluations spent on a promising child's constants. None means some for a model's child only.</summary>
    public int? TuneEvaluations { get; init; }

    /// <summary>Whether the winner is stripped of parts that are worth less than the tolerance.</summary>
    public bool Simplify { get; init; } = true;

    public double SimplifyTolerance { get; init; } = 0.0005;
}

sealed record PromptSettings
{
    public int TopPrograms { get; init; } = 4;

    public int RandomPrograms { get; init; } = 4;

    /// <summary>Training queries that the parent fails on. With 0, no dataset text reaches a prompt.</summary>
    public int FailingQueries { get; init; } = 3;

    /// <summary>Whether prompts give measured query times, which differ from one run to the next.</summary>
    public bool ShowLatency { get; init; } = true;

    /// <summary>Replaces the goal and principles of the system message.</summary>
    public string? SystemMessage { get; init; }

    /// <summary>A folder whose files replace the built-in templates of the same names.</summary>
    public string? Templates { get; init; }
}

sealed record ObjectiveSettings
{
    public IReadOnlyDictionary<string, double> Metrics { get; init; } =
        new Dictionary<string, double> { ["recall@100"] = 0.8, ["ndcg@10"] = 0.2 };

    /// <summary>The longest query time allowed, as a multiple of the first seed's.</summary>
    public double? LatencyLimit { get; init; }

    /// <summary>Fitness lost with each doubling of the first seed's query time.</summary>
    public double LatencyPenalty { get; init; }

    /// <summary>Fitness lost with each 1,000 tokens of code.</summary>
    public double ComplexityPenalty { get; init; }
}

sealed record LimitSettings
{
    /// <summary>For one candidate on one dataset.</summary>
    public double TimeoutSeconds { get; init; } = 60;

    /// <summary>A worker's heap. None means half of the machine's memory.</summary>
    public int? MemoryMb { get; init; }

    public int MaxCodeLength { get; init; } = 30_000;

    /// <summary>None means every core.</summary>
    public int? Threads { get; init; }

    public WorkerLimits ForWorker() => WorkerLimits.Of(TimeoutSeconds, MemoryMb, Threads);
}
