using Microsoft.CodeAnalysis.CSharp;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Takes out of a winner the parts and the attributes that it cannot show a use for.</summary>
sealed class ClosingPass(RunSettings settings, TrainingScorer scorer, Finals finals)
{
    // The longest parts, which save the most. Measuring all of a large winner would take as long as the search.
    const int PartsToMeasure = 12;

    // A column of noise always gains a little on the queries that it was fitted to, and whoever ships the winner would
    // have to keep that column up to date. So the test is stricter than usual.
    const double AttributeAlpha = 0.01;

    public async Task<Winner> RunAsync(Scored start, Scored chosen, CancellationToken cancellation)
    {
        var winner = new Winner(chosen.Step, chosen.Code, start.Step, []);
        if (!settings.Search.Simplify || chosen.Step <= 0 && !settings.HasAutomaticSeed)
            return winner;

        if (chosen.Step > 0)
            winner = await SimplifyAsync(winner, chosen, chosen.Fitness - start.Fitness, cancellation);
        foreach (var attribute in settings.Datasets.SelectMany(dataset => dataset.Attributes).Distinct())
        {
            if (Without(winner.Code, attribute) is { } lesser
                && await CanSpareAsync(start, chosen.Variant(winner.Code), chosen.Variant(lesser), cancellation))
                winner = winner with { Code = lesser };
        }
        return winner;
    }

    /// <summary>The code without the smallest parts that need the attribute, if it has any and they can go.</summary>
    static string? Without(string code, string attribute)
    {
        var source = new RankerCode(code);
        var use = $"Attribute({SymbolDisplay.FormatLiteral(attribute, quote: true)})";
        var uses = code.AsSpan().Count(use);
        if (uses == 0)
            return null;

        var less = Part.In(source)
            .OrderBy(part => part.Kind != PartKind.Statement)
            .ThenBy(part => part.Node.Span.Length)
            .Select(part => Tidy.Of(source.With(part.SwitchOff)))
            .FirstOrDefault(rest => rest.AsSpan().Count(use) < uses);
        return less?.Contains(use, StringComparison.Ordinal) == true ? Without(less, attribute) : less;
    }

    async Task<Winner> SimplifyAsync(Winner winner, Scored chosen, double gain, CancellationToken cancellation)
    {
        // Simplifying never gives up most of the gain.
        var tolerance = Math.Min(settings.Search.SimplifyTolerance, Math.Max(gain, 0) / 4);
        var refinement = new Refinement((trial, token) => scorer.TryAsync(trial, token), chosen, _ => { });
        var simplest = await refinement.SimplifyAsync(
            tolerance, cancellation, PartsToMeasure, scorer.Seeds[chosen.Origin].Code);
        var stillRuns = await finals.QualitiesAsync(chosen.Variant(simplest.Code), cancellation) is not null;
        return stillRuns ? winner with { Code = simplest.Code, Parts = simplest.Parts } : winner;
    }

    /// <summary>A start may lose only what changes nothing. A step may not fall behind the start.</summary>
    async Task<bool> CanSpareAsync(Scored start, Trial whole, Trial lesser, CancellationToken cancellation)
    {
        if (await finals.QualitiesAsync(lesser, cancellation) is not { } without
            || await finals.QualitiesAsync(whole, cancellation) is not { } with)
            return false;
        var worth = finals.Panel.Test(without, with);
        if (worth is { Wins: 0, Losses: 0 })
            return true;
        if (whole.Step <= 0 || worth is { MeanDifference: > 0, P: < AttributeAlpha })
            return false;
        var ofStart = await finals.QualitiesAsync(start, cancellation);
        return ofStart is null || finals.Panel.Test(ofStart, without).MeanDifference >= 0;
    }
}
