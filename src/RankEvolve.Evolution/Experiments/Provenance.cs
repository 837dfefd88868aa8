using System.Text.RegularExpressions;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Seeds;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Says in a winner's source where it came from.</summary>
static partial class Provenance
{
    /// <summary>
    /// Replaces any earlier such line, and a built-in seed's summary, which no longer describes the code.
    /// </summary>
    public static string Add(string code, RankerSource seed, string proposer)
    {
        if (seed.Name == FieldSeed.Name
            || RankerSource.BuiltInNames.Contains(seed.Name) && RankerSource.Resolve(seed.Name) == seed)
            code = Summary().Replace(code, "/// <summary>An evolved ranking function.</summary>", count: 1);
        var line = $"// Evolved by RankEvolve from {seed.Name}. Proposer: {proposer}.".ReplaceLineEndings(" ");
        return $"{line}\n{Earlier().Replace(code, "")}";
    }

    [GeneratedRegex(@"\A// Evolved by RankEvolve .*\n")]
    private static partial Regex Earlier();

    [GeneratedRegex("^/// <summary>.*?</summary>", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Summary();
}
