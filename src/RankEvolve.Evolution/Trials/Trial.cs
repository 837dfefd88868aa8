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

/// <summary>A program and what came of it. One that ran on all training queries is <see cref="Scored"/>.</summary>
/// <param name="Step">The step that made it. Seeds are steps 0, -1, -2 and so on.</param>
/// <param name="Island">Where it belongs.</param>
/// <param name="Parent">The step whose program it changes.</param>
/// <param name="Origin">Which seed it descends from, counted from 0.</param>
/// <param name="Outcome">Final once the trial is recorded.</param>
record Trial(int Step, int Island, int? Parent, int Origin, Outcome Outcome)
{
    /// <summary>What the proposer said it was doing; for a seed, its name.</summary>
    public string Idea { get; init; } = "";

    /// <summary>The reason for a failure or a rejection, or what tuning added.</summary>
    public string Detail { get; init; } = "";

    /// <summary>Empty if no patch applied.</summary>
    public string Code { get; init; } = "";

    /// <summary>Tokens of code.</summary>
    public int Size { get; init; }

    /// <summary>Its mean edit distance from the population that it was born into.</summary>
    public double Diversity { get; init; }

    /// <summary>Whether it failed before it ran, so that its proposer may mend it. Not stored.</summary>
    public bool IsRepairable { get; init; }

    public bool HasCode => Code != "";

    public CodeShape Shape => CodeShape.Of(Code);

    /// <summary>A child of this program that has no code yet.</summary>
    public Trial Child(int step, int island) => new(step, island, Step, Origin, Outcome.Failed);

    /// <summary>This step with other code, and without any score.</summary>
    public Trial Variant(string code) => new(this) { Code = code, Size = CodeShape.SizeOf(code) };
}

/// <summary>A trial that ran on all training queries.</summary>
sealed record Scored : Trial
{
    public Scored(Trial trial, Measurement measurement, double fitness, double merit)
        : base(trial) => (Measurement, Fitness, Merit) = (measurement, fitness, merit);

    public Measurement Measurement { get; }

    /// <summary>The objective's value on the training queries, which is what people are shown.</summary>
    public double Fitness { get; }

    /// <summary>What the search, tuning and the choice of the winner all compare.</summary>
    public double Merit { get; }

    /// <summary>Whether it is new, and so may be a parent.</summary>
    public bool Competes => Outcome is Outcome.Seed or Outcome.Placed or Outcome.Outranked;

    /// <summary>Best first, and of equals the one that was there first.</summary>
    public static IOrderedEnumerable<Scored> Ranked(IEnumerable<Scored> programs) =>
        programs.OrderByDescending(one => one.Merit).ThenBy(one => Math.Max(one.Step, 0)).ThenBy(one => one.Origin);
}
