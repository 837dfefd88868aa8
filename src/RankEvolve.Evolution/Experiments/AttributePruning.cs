using Microsoft.CodeAnalysis.CSharp;
using RankEvolve.Data.Datasets;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>
/// Takes out of a winner each attribute that it cannot show a use for. A column of noise always gains a little on the
/// queries that it was fitted to, and whoever ships the winner would have to keep that column up to date.
/// </summary>
sealed class AttributePruning(Experiment experiment, FinalScorer final, IReadOnlyList<Dataset> validation)
{
    // Stricter than usual, since the search has had many tries at the training queries.
    const double Alpha = 0.01;

    readonly IReadOnlyList<Dataset> seen = [.. experiment.Training, .. validation];

    public async Task<string> PruneAsync(Trial winner, CancellationToken cancellation)
    {
        foreach (var name in experiment.Settings.Datasets.SelectMany(dataset => dataset.Attributes).Distinct())
        {
            if (Without(winner.Code!, name) is not { } code
                || (await experiment.Scorer.TryAsync(winner with { Code = code }, cancellation)).Fitness is null
                || await ValuesAsync(code, cancellation) is not { } lesser
                || await ValuesAsync(winner.Code!, cancellation) is not { } whole)
                continue;
            if (experiment.Objective.Test(seen, lesser, whole) is not { MeanDifference: > 0, P: < Alpha })
                winner = winner with { Code = code };
        }
        return winner.Code!;
    }

    /// <summary>The code without the smallest parts that need the attribute, if it has any and they can go.</summary>
    static string? Without(string code, string attribute)
    {
        var (source, use) = (new RankerCode(code), $"Attribute({SymbolDisplay.FormatLiteral(attribute, quote: true)})");
        var uses = code.AsSpan().Count(use);
        var less = uses == 0 ? null : Part.In(source)
            .OrderBy(part => part.Kind != PartKind.Statement).ThenBy(part => part.Node.Span.Length)
            .Select(part => Tidy.Of(source.With(part.SwitchOff)))
            .FirstOrDefault(rest => rest.AsSpan().Count(use) < uses);
        return less?.Contains(use, StringComparison.Ordinal) == true ? Without(less, attribute) : less;
    }

    async Task<QueryValues?> ValuesAsync(string code, CancellationToken cancellation) =>
        await final.TryRankAsync(code, seen, cancellation) is { } scores ? experiment.Objective.ValuesOf(scores) : null;
}
