using Microsoft.CodeAnalysis;

namespace RankEvolve.Evaluation.Containment;

/// <summary>Holds a ranker to computing scores from its corpus and query, and to nothing else.</summary>
static class ContainmentCheck
{
    /// <summary>What the source may not do, in order and once for each line. The source must compile.</summary>
    public static IReadOnlyList<Violation> Violations(SemanticModel model)
    {
        var functions = new Functions(model);
        List<Violation> found = [.. Constructs.Violations(model), .. AllowList.Violations(functions)];

        // The analysis of state knows the allowed library only.
        if (found.Count == 0)
            found.AddRange(functions.Entries.SelectMany(entry => new SharedState(functions, entry).Violations()));
        return [.. found.DistinctBy(violation => violation.Line).OrderBy(violation => violation.Line)];
    }
}

/// <param name="Line">Counted from 1.</param>
/// <param name="Message">The cause and the way out, for the model or person who wrote the line.</param>
sealed record Violation(int Line, string Message)
{
    public static Violation At(SyntaxNodeOrToken place, string message) =>
        new(place.GetLocation()!.GetLineSpan().StartLinePosition.Line + 1, message);
}
