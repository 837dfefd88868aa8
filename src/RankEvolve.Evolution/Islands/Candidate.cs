using RankEvolve.Evolution.Fitness;

namespace RankEvolve.Evolution.Islands;

/// <summary>A program that ran and has a fitness.</summary>
/// <param name="Step">The step that made it. Seeds are 0, -1, -2 and so on.</param>
/// <param name="Origin">Which seed it descends from, counted from 0.</param>
/// <param name="Code">Its source.</param>
/// <param name="Shape">Its tokens, whose number is its complexity.</param>
/// <param name="Diversity">Its mean edit distance from the population that it was born into.</param>
/// <param name="Fitness">The objective's value on the training queries.</param>
/// <param name="Measurement">What that value came from.</param>
sealed record Candidate(
    int Step, int Origin, string Code, CodeShape Shape, double Diversity, double Fitness, Measurement Measurement)
{
    /// <summary>What it pays in selection for being longer than its seed, and worse on some queries.</summary>
    public double Handicap { get; init; }

    /// <summary>What programs compete by.</summary>
    public double Merit => Fitness + Measurement.Steadying - Handicap;

    /// <summary>Best first, and of equals the one that was there first.</summary>
    public static IOrderedEnumerable<Candidate> Ranked(IEnumerable<Candidate> candidates) =>
        candidates.OrderByDescending(c => c.Merit).ThenBy(c => Math.Max(c.Step, 0)).ThenBy(c => c.Origin);
}
