using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Seeds;

/// <summary>Where a search starts whose winner must reorder the hits of the user's own request.</summary>
static class ProductionSeed
{
    public const string Weight = "ProductionWeight";

    /// <summary>The request's scores may have any scale, so these span many powers of ten.</summary>
    public static readonly double[] Weights = [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000];

    public static bool Suits(RunSettings settings) =>
        settings.Target is not null && Production.IsIn([.. settings.Datasets, .. settings.HeldOut]);

    /// <summary>Exactly the request's ranking.</summary>
    public static RankerSource For(Target target) =>
        new(Production.Signal, Embedded.Files.Text("production-seed.txt").Replace("{{target}}", target.Name));

    /// <summary>The request's score plus a ranker's, on the request's hits.</summary>
    public static RankerSource With(RankerSource ranker, Target target)
    {
        if (Production.IsReorderedBy(ranker.Code))
            return ranker;
        var donor = new RankerCode(For(target).Code);
        var named = ranker with { Name = $"{ranker.Name}-with-{Production.Signal}" };
        return Child.Edit(named, child => Grafting.Insert(child, donor, Grafting.PartsOf(donor)[0], one => one.Value));
    }
}
