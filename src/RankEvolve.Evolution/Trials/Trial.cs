using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Trials;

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

    /// <summary>An agent had it scored on a sample of the queries only.</summary>
    Sampled,
}

/// <summary>A program and what came of it. Only one that ran on all training queries has a fitness.</summary>
/// <param name="Step">The step that made it. Seeds are steps 0, -1, -2 and so on.</param>
/// <param name="Island">Where it belongs.</param>
/// <param name="Parent">The step whose program it changes.</param>
/// <param name="Origin">Which seed it descends from, counted from 0.</param>
/// <param name="Outcome">Final once the trial is recorded.</param>
sealed record Trial(int Step, int Island, int? Parent, int Origin, Outcome Outcome)
{
    /// <summary>What the proposer said it was doing; for a seed, its name.</summary>
    public string Idea { get; init; } = "";

    /// <summary>The reason for a failure or a rejection, or what tuning added.</summary>
    public string Detail { get; init; } = "";

    /// <summary>Null if no patch applied.</summary>
    public string? Code { get; init; }

    /// <summary>Tokens of code.</summary>
    public int Size { get; init; }

    /// <summary>Its mean edit distance from the population that it was born into.</summary>
    public double Diversity { get; init; }

    /// <summary>The objective's value on the training queries, which is what people are shown.</summary>
    public double? Fitness { get; init; }

    /// <summary>What selection compares.</summary>
    public double? Merit { get; init; }

    public Measurement? Measurement { get; init; }

    /// <summary>Whether it failed before it ran, so that its proposer may mend it. Not stored.</summary>
    public bool IsRepairable { get; init; }

    public CodeShape Shape => CodeShape.Of(Code!);

    /// <summary>Whether it ran and is new, and so may be a parent.</summary>
    public bool Competes => Outcome is Outcome.Seed or Outcome.Placed or Outcome.Outranked;

    /// <summary>Best first, and of equals the one that was there first.</summary>
    public static IOrderedEnumerable<Trial> Ranked(IEnumerable<Trial> trials) =>
        trials.OrderByDescending(one => one.Merit).ThenBy(one => Math.Max(one.Step, 0)).ThenBy(one => one.Origin);

    /// <summary>A child of this program that has no code yet.</summary>
    public Trial Child(int step, int island) => new(step, island, Step, Origin, Outcome.Failed);
}
