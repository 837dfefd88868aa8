using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Verdicts;

enum RivalRole { FirstSeed, BestStart, Baseline, WithoutLearning, TunedFusion, Production }

/// <summary>The winner against one rival, on the held-out queries. Repeats of a query count once.</summary>
sealed record Gain(string Against, RivalRole Role, PairedTest Test)
{
    /// <summary>With fewer held-out queries than this, a t-test says little either way.</summary>
    public const int FewestQueries = 30;

    /// <summary>In a verdict of format 2, the held-out queries that a run file lacked, which were left out.</summary>
    public int Lacking { get; init; }

    /// <summary>The share of the rival's top ten that is judged.</summary>
    public double? Judged { get; init; }

    /// <summary>The rival's fitness on these queries. A verdict of format 2 has none.</summary>
    public double? Fitness { get; init; }

    /// <summary>Whether the rival is a run file with so many gaps that beating it shows nothing.</summary>
    public bool IsDoubtful { get; init; }

    /// <summary>On the queries none of whose relevant documents a learned query has, if there was learning.</summary>
    public PairedTest? OnNewDocuments { get; init; }

    public bool IsSignificant => Test is { Count: >= FewestQueries, P: < PairedTest.Alpha };

    /// <summary>Whether the winner may be said to beat the rival.</summary>
    public bool IsGain => IsSignificant && Test.MeanDifference > 0 && !IsDoubtful;
}

/// <summary>The winner with a site's wider request after each short list, against the site as it is.</summary>
/// <param name="Queries">The held-out queries for which that request finds more.</param>
/// <param name="Gain">Over all held-out queries.</param>
sealed record WiderGain(int Queries, Gain Gain);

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
    public int Steps { get; init; }

    /// <summary>The budget that ran out (steps, minutes, tokens, cost or plateau), or "agent".</summary>
    public string StoppedBy { get; init; } = "";

    public string Proposer { get; init; } = "";

    public required Winner Winner { get; init; }

    /// <summary>The name of the best starting program.</summary>
    public required string StartName { get; init; }

    /// <summary>The first seed's figures.</summary>
    public required FinalFigures Seed { get; init; }

    /// <summary>The best starting program's, unless that is the first seed.</summary>
    public FinalFigures? Start { get; init; }

    public required FinalFigures Best { get; init; }

    /// <summary>Over the first seed, then any other rivals. Empty if no held-out query could be scored.</summary>
    public required IReadOnlyList<Gain> Gains { get; init; }

    public WiderGain? Wider { get; init; }

    /// <summary>Against the rival of <see cref="MainGain"/>. None if the run may show no text of its data.</summary>
    public IReadOnlyList<MovedQuery> Moved { get; init; } = [];

    /// <summary>The held-out datasets that the verdict leaves out, because a ranker failed on them.</summary>
    public required IReadOnlyList<DatasetFailure> Failed { get; init; }

    /// <summary>What was noticed in the data, the baseline and the starts.</summary>
    public IReadOnlyList<Notice> Notices { get; init; } = [];

    /// <summary>What the winner takes from judged queries, if anything.</summary>
    public Learned? Learned { get; init; }

    /// <summary>How many runs the held-out figures are of, if the run had folds.</summary>
    public int? Folds { get; init; }

    /// <summary>How many winners the held-out data has judged: more than one only if a run was extended.</summary>
    public int Looks { get; init; }

    /// <summary>Whether the winner was timed within the latency limit, if there is one.</summary>
    public required bool? WithinLatencyLimit { get; init; }

    /// <summary>The winner's gain over the best starting program on the training queries.</summary>
    public double TrainingGain { get; init; }

    /// <summary>Whether it comes from a version 1 run, which counted each repeat of a query.</summary>
    public bool IsUngrouped { get; init; }

    /// <summary>Whether the winner is a starting program as it is.</summary>
    public bool IsUnchanged => Winner.Step <= 0;

    /// <summary>The gain over the best starting program, which is all that the search can take credit for.</summary>
    public Gain? SearchGain =>
        Gains.LastOrDefault(gain => gain.Role is RivalRole.FirstSeed or RivalRole.Production or RivalRole.BestStart);

    /// <summary>The gain over the best start that reads no judgments, or else over the best start.</summary>
    public Gain? LearningGain => Gains.FirstOrDefault(gain => gain.Role == RivalRole.WithoutLearning) ?? SearchGain;

    /// <summary>
    /// The gain over the best thing that the user already had: the rival that did best, and of equals the last. A
    /// start that was made from the user's own request is not something that they had.
    /// </summary>
    public Gain? MainGain => Gains.Reverse()
        .Where(gain => gain.Role != RivalRole.BestStart || Gains[0].Role != RivalRole.Production)
        .MinBy(gain => gain.Test.MeanDifference);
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
