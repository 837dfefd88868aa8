using System.Text.Json.Serialization;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Trials;

enum RivalRole { FirstSeed, BestStart, Baseline }

/// <summary>The winner against one rival, on the held-out queries. Repeats of a query count once.</summary>
sealed record Gain(string Against, RivalRole Role, PairedTest Test)
{
    /// <summary>With fewer held-out queries than this, a t-test says little either way.</summary>
    public const int FewestQueries = 30;

    /// <summary>The held-out queries that a run file does not have, which are left out.</summary>
    public int Lacking { get; init; }

    /// <summary>The share of the rival's top ten that is judged.</summary>
    public double? Judged { get; init; }

    [JsonIgnore]
    public bool IsSignificant => Test is { Count: >= FewestQueries, P: < PairedTest.Alpha };
}

sealed record DatasetFailure(string Dataset, string Reason);

/// <summary>The program that validation chose. It is fixed before any held-out query is ranked.</summary>
/// <param name="Step">The step that made it, or a seed's.</param>
/// <param name="Code">As it is in best.cs.</param>
/// <param name="Start">The step of the best starting program.</param>
/// <param name="Parts">What each of its parts was worth.</param>
sealed record Winner(int Step, string Code, int Start, IReadOnlyList<PartWorth> Parts);

/// <summary>How a run ended.</summary>
sealed record Verdict
{
    public required int Steps { get; init; }

    /// <summary>The budget that ran out (steps, minutes, tokens, cost or plateau), or "agent".</summary>
    public required string StoppedBy { get; init; }

    public required string Proposer { get; init; }

    public required Winner Winner { get; init; }

    /// <summary>The first seed's figures.</summary>
    public required FinalFigures Seed { get; init; }

    public required FinalFigures Best { get; init; }

    /// <summary>Over the first seed, then any other rivals. Empty if no held-out query could be scored.</summary>
    public required IReadOnlyList<Gain> Gains { get; init; }

    /// <summary>Against the rival of <see cref="MainGain"/>. None if the run may show no text of its data.</summary>
    public IReadOnlyList<MovedQuery> Moved { get; init; } = [];

    /// <summary>The held-out datasets that the verdict leaves out, because a ranker failed on them.</summary>
    public required IReadOnlyList<DatasetFailure> Failed { get; init; }

    /// <summary>How many winners the held-out data has judged: more than one only if a run was extended.</summary>
    public required int Looks { get; init; }

    /// <summary>Whether the winner was timed within the latency limit, if there is one.</summary>
    public required bool? WithinLatencyLimit { get; init; }

    /// <summary>The winner's gain over the best starting program on the training queries.</summary>
    public double TrainingGain { get; init; }

    /// <summary>Whether it comes from a version 1 run, which counted each repeat of a query.</summary>
    public bool IsUngrouped { get; init; }

    /// <summary>The gain over the best starting program, which is all that the search can take credit for.</summary>
    [JsonIgnore]
    public Gain? SearchGain => Gains.LastOrDefault(gain => gain.Role != RivalRole.Baseline);

    /// <summary>The gain that a user asked about: over their baseline, or else over the first seed.</summary>
    [JsonIgnore]
    public Gain? MainGain => Gains is [var first, ..] ? Gains[^1].Role == RivalRole.Baseline ? Gains[^1] : first : null;
}

/// <summary>One program's final figures. Each fitness is the objective's mix of metrics, before any penalty.</summary>
/// <param name="Fitness">
/// On all queries of the datasets that were evolved on, which is what `evaluate` gives; after a failure there, on the
/// training queries.
/// </param>
/// <param name="Training">On the queries that the search saw.</param>
/// <param name="Validation">On the queries that chose among the finalists.</param>
/// <param name="HeldOut">On the queries that did neither.</param>
/// <param name="MsPerQuery">On the training queries, the least of four runs.</param>
/// <param name="Size">Tokens of code.</param>
/// <param name="Datasets">By dataset, on the queries that the search saw.</param>
/// <param name="HeldOutDatasets">By dataset, on the held-out queries.</param>
sealed record FinalFigures(
    double Fitness,
    double Training,
    double? Validation,
    double? HeldOut,
    double MsPerQuery,
    int Size,
    IReadOnlyList<DatasetResult> Datasets,
    IReadOnlyList<DatasetResult> HeldOutDatasets)
{
    /// <summary>The share of its top ten that is judged, on the held-out queries.</summary>
    public double? Judged { get; init; }
}
