using System.Text.Json.Serialization;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Workers;
using RankEvolve.ModelClients.Settings;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Settings;

/// <summary>Everything that shapes a run. A key of the configuration file is a property's name in snake case.</summary>
sealed record RunSettings
{
    /// <summary>Built-in names or paths, spread over the islands in turn. Gains are measured from the first.</summary>
    public IReadOnlyList<string> Seeds { get; init; } = ["auto"];

    /// <summary>Whether the run chooses its own seed.</summary>
    [JsonIgnore]
    public bool HasAutomaticSeed => Seeds is ["auto"];

    /// <summary>The search engine that the winner must be able to run in.</summary>
    public Target? Target { get; init; }

    /// <summary>A ranker or a TREC run file that the verdict also compares the winner with.</summary>
    public string? Baseline { get; init; }

    /// <summary>What the winner's class is called. None means the named seed's, or Bm25.</summary>
    public string? ClassName { get; init; }

    /// <summary>None means the built-in demonstration.</summary>
    public IReadOnlyList<DatasetSpec> Datasets { get; init; } = [];

    public IReadOnlyList<DatasetSpec> HeldOut { get; init; } = [];

    /// <summary>The share of each dataset's queries set aside when no held-out dataset is named.</summary>
    public double HeldOutShare { get; init; } = 0.2;

    /// <summary>The share of the remaining queries that is hidden from the search and chooses the winner.</summary>
    public double ValidationShare { get; init; } = 0.2;

    /// <summary>Runs the search this many more times, so that each query is held out once.</summary>
    public int? Folds { get; init; }

    /// <summary>Whether rankers see other queries' judgments. None means so only in a default run.</summary>
    public bool? Learning { get; init; }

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

    /// <summary>What each of several runs may spend. Each takes all of the steps.</summary>
    public BudgetSettings SharedBy(int runs) =>
        this with { Minutes = Minutes / runs, Tokens = Tokens / runs, Cost = Cost / runs };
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
