using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Islands;

namespace RankEvolve.Evolution.Store;

enum Outcome
{
    Seed,

    /// <summary>It took a cell.</summary>
    Placed,

    /// <summary>It ran, and a better program holds its cell.</summary>
    Outranked,

    /// <summary>It ran, and ranks exactly as a known program does.</summary>
    SameRanking,

    /// <summary>It was clearly worse than its parent on a sample of the queries.</summary>
    RejectedEarly,

    /// <summary>Its code was known, but for comments and layout.</summary>
    Duplicate,

    Failed,
}

/// <summary>
/// What came of one step. Seeds are steps 0, -1, -2 and so on. Only a program that ran has a fitness.
/// </summary>
sealed record StepRecord(int Step, int Island, int? Parent, int Origin, Outcome Outcome)
{
    /// <summary>What the proposer said it was doing; for a seed, its name.</summary>
    public string Idea { get; init; } = "";

    /// <summary>The reason for a failure or a rejection, or what tuning added.</summary>
    public string Detail { get; init; } = "";

    /// <summary>Null if no patch applied.</summary>
    public string? Code { get; init; }

    /// <summary>Tokens of code.</summary>
    public int Size { get; init; }

    public double Diversity { get; init; }

    public double? Fitness { get; init; }

    public Measurement? Measurement { get; init; }

    public Candidate? ToCandidate() => this is { Code: { } code, Fitness: { } fitness, Measurement: { } measurement }
        ? new Candidate(Step, Origin, code, CodeShape.Of(code), Diversity, fitness, measurement)
        : null;
}
