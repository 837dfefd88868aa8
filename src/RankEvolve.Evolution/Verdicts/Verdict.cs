using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Verdicts;

/// <summary>How a run ended: its winner against its first seed.</summary>
sealed record Verdict
{
    /// <summary>With fewer held-out queries than this, a t-test says little either way.</summary>
    public const int FewestQueries = 30;

    public required int Steps { get; init; }

    /// <summary>The budget that ran out: steps, minutes, tokens, cost or plateau.</summary>
    public required string StoppedBy { get; init; }

    public required string Proposer { get; init; }

    /// <summary>The step that made the winner, or 0 if no step beat the seeds.</summary>
    public required int Step { get; init; }

    /// <summary>The winner as it is in best.cs.</summary>
    public required string Code { get; init; }

    public required Standing Seed { get; init; }

    public required Standing Best { get; init; }

    /// <summary>The winner's gain on the held-out queries, if there are any and it ran on them.</summary>
    public required PairedTest? Gain { get; init; }

    /// <summary>Why the winner or the seed could not be scored on queries that it had not met, if so.</summary>
    public string? Failure { get; init; }

    /// <summary>
    /// How often the held-out data has been scored: more than once only if a finished run was extended.
    /// </summary>
    public required int Looks { get; init; }

    /// <summary>Whether the winner was timed within the latency limit, if there is one.</summary>
    public required bool? WithinLatencyLimit { get; init; }

    public required IReadOnlyList<PartWorth> Parts { get; init; }

    public required Usage Usage { get; init; }

    public required double Seconds { get; init; }

    /// <summary>The verdict in plain words.</summary>
    public string Statement()
    {
        var statement = Gain switch
        {
            _ when Failure is not null =>
                $"There is no verdict. {Failure} If a limit was too tight, resume with a higher one.",
            null => "No data was held out, so nothing here shows that the gain carries over to other queries.",
            { Count: < FewestQueries } => $"{Change()} There are too few held-out queries to tell.",
            { P: >= PairedTest.Alpha } => $"{Change()} That is not significant: it could be chance.",
            { MeanDifference: < 0 } => $"{Change()} The winner is significantly worse than its seed: it overfits.",
            _ => $"{Change()} The gain is significant.",
        };
        if (Looks > 1 && Gain is not null)
            statement += $" The held-out data has been scored {Looks} times, because the run was extended.";
        return WithinLatencyLimit == false ? statement + " No program was found within the latency limit." : statement;

        string Change() =>
            $"On {Gain!.Count:N0} held-out queries fitness changes by {Gain.MeanDifference.Signed()} "
            + $"(95% interval {Gain.Low.Signed()} to {Gain.High.Signed()}, "
            + $"{(Gain.P < 0.001 ? "p < 0.001" : $"p = {Gain.P:F3}")}).";
    }
}

/// <summary>One program's final figures. Each fitness is the objective's mix of metrics, before any penalty.</summary>
/// <param name="Fitness">
/// On all queries of the datasets that were evolved on, which is what `evaluate` gives; after a failure there, on the
/// training queries.
/// </param>
/// <param name="Training">On the queries that the search saw.</param>
/// <param name="Validation">On the queries that chose among the finalists.</param>
/// <param name="HeldOut">On the queries that did neither.</param>
/// <param name="MsPerQuery">On the training queries, the least of three runs.</param>
/// <param name="Size">Tokens of code.</param>
/// <param name="Datasets">By dataset, on the queries that the search saw.</param>
/// <param name="HeldOutDatasets">By dataset, on the held-out queries.</param>
sealed record Standing(
    double Fitness,
    double Training,
    double? Validation,
    double? HeldOut,
    double MsPerQuery,
    int Size,
    IReadOnlyList<DatasetResult> Datasets,
    IReadOnlyList<DatasetResult> HeldOutDatasets);
