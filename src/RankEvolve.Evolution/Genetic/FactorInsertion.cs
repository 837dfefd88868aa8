using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

static class FactorInsertion
{
    /// <summary>Multiplies a formula, or one use of a constant, by a small power of a statistic in scope.</summary>
    public static string? Insert(Child child)
    {
        var (code, random) = (child.Parent, child.Random);
        var sites = random.Next(4) > 0 ? Sites.Formulas(code) : Sites.All(code).Where(site => IsScale(code, site));
        if (random.Pick(sites) is not { } site || random.Pick(Unused(child, site)) is not { } statistic)
            return null;

        var (home, stem) = (Sites.Home(site), $"{Sites.Stem(site)}{statistic.Name}Power");
        if (child.HasName(stem))
            return null;
        var power = Constant.Round(random.Sign() * random.Between(0.04, 0.2) / statistic.Spread);
        var name = child.NewConstant(stem, power, $"the effect of {statistic.Meaning}");
        var factor = $"MathF.Pow({statistic.Code}, {name})";
        if (IsScale(code, site))
            child.Change(new(site.Span, $"{site} * {factor}"));
        else
            child.Replace(site, $"({site}) * {factor}");
        if (statistic.ReadsChannel)
            child.MakeInstance(site);
        return $"scale {Sites.Quote(site)} in {home} by {statistic.Meaning}, to the power {power}";
    }

    // A second power of the same statistic would only restate the first.
    static IEnumerable<Statistic> Unused(Child child, ExpressionSyntax site)
    {
        var formula = site.AncestorsAndSelf()
            .Last(node => node is ExpressionSyntax && Sites.Home(node) == Sites.Home(site));
        return Statistics.At(child.Parent, site, child.Ships).Where(statistic =>
            !formula.OneLine().Contains($"Pow({statistic.Code},", StringComparison.Ordinal));
    }

    static bool IsScale(RankerCode code, ExpressionSyntax site) =>
        site.Parent is BinaryExpressionSyntax { OperatorToken.Text: "*" }
        && code.SymbolOf(site) is IFieldSymbol { IsConst: true };
}
