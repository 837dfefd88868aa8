using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Seeds;

/// <summary>
/// Writes starts that weigh vectors, signals and judgments. The right weight differs twentyfold between collections,
/// so each start comes in several variants, all of one name, and the training queries choose.
/// </summary>
static class EvidenceSeed
{
    /// <summary>What a user with vectors would do without a search.</summary>
    public const string TunedFusion = "hybrid-convex-tuned";

    static readonly double[] DenseShares = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1];
    static readonly double[] Depths = [100, 1000];
    static readonly double[] CosineFactors = [0.25, 0.5, 2, 4];
    static readonly double[] SignalFactors = [0.25, 1, 4, 32];
    static readonly double[] LearningFactors = [1, 0.5, 0.25];

    /// <summary>A built-in ranker, or the settings of it that are worth trying.</summary>
    public static IEnumerable<RankerSource> Settings(RankerSource ranker)
    {
        var tuned = ranker with { Name = $"{ranker.Name}-tuned" };
        return ranker.Name switch
        {
            "hybrid-convex" =>
                from depth in Depths
                from share in DenseShares
                select Set(Set(tuned, "Depth", _ => depth), "DenseWeight", _ => share),
            "rankevolve-hybrid" =>
                CosineFactors.Select(factor => Set(tuned, "CosineWeight", usual => usual * factor)).Prepend(ranker),
            _ when Production.IsReorderedBy(ranker.Code) =>
                ProductionSeed.Weights.Select(weight => Set(ranker, ProductionSeed.Weight, _ => weight)),
            _ => [ranker],
        };
    }

    /// <summary>The ranker plus the signal's scores, from a little of them to hardly anything else.</summary>
    public static IEnumerable<RankerSource> WithSignal(RankerSource ranker, DatasetColumn signal)
    {
        var donor = PartLibrary.ForSignal(signal);
        var named = ranker with { Name = $"{ranker.Name}-with-{signal.Variable}" };
        return SignalFactors.Select(factor => Grafted(named, donor, partCount: 1, factor));
    }

    /// <summary>The ranker with every part that reads judgments. Beside other evidence they may count less.</summary>
    public static IEnumerable<RankerSource> WithLearning(RankerSource ranker, PartLibrary library)
    {
        var named = ranker with { Name = $"{ranker.Name}-learned" };
        return LearningFactors.Select(factor =>
            library.ForJudgments.Aggregate(named, (seed, donor) => Grafted(seed, donor, int.MaxValue, factor)));
    }

    static RankerSource Set(RankerSource ranker, string name, Func<double, double> change)
    {
        var code = new RankerCode(ranker.Code);
        var constant = Constant.In(code).Single(one => one.Name == name);
        return ranker with { Code = code.With(constant.Set(Constant.Round(change(constant.Value)))) };
    }

    static RankerSource Grafted(RankerSource ranker, RankerCode donor, int partCount, double factor)
    {
        foreach (var part in Grafting.PartsOf(donor).Take(partCount))
            ranker = Child.Edit(ranker, child => Grafting.Insert(child, donor, part, Scaled));
        return ranker;

        double Scaled(Constant constant) => constant.Name.EndsWith("Weight", StringComparison.Ordinal)
            ? Constant.Round(constant.Value * factor)
            : constant.Value;
    }
}
