using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Patches;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Genetic;

/// <summary>Where a search starts whose winner must run in a search engine.</summary>
static class TargetSeed
{
    const double FieldWeight = 0.2;

    /// <summary>BM25, plus a little for each field, and with a prior of strength 0 from each attribute.</summary>
    public static RankerSource For(PartLibrary library, Target target = default)
    {
        var seed = RankerSource.Resolve(target.PlainRanker);
        foreach (var reading in library.Fields.Select(field => Readings.Of(field, "corpus").Indexed()))
            seed = Child.Edit(seed, child => ChannelDuplication.Add(child, reading, FieldWeight));
        foreach (var priors in library.Priors)
            seed = Child.Edit(seed, child => Grafting.Insert(child, priors, Grafting.PartsOf(priors)[0], _ => 0));
        return library is { Fields: [], Attributes: [] } ? seed : seed with { Name = $"{seed.Name}-fields" };
    }

    /// <summary>A user's seed, marked so that its descendants are held to the target too.</summary>
    /// <exception cref="InputException">The seed is itself beyond the target.</exception>
    public static RankerSource Confine(RankerSource seed, Target target)
    {
        if (target.Violation(seed.Code, Production.IsReorderedBy(seed.Code)) is { } beyond)
        {
            throw new InputException(
                $"The seed {seed.Name} cannot be evolved.\n{beyond}\n"
                + $"Leave out --seed, or start from `rankevolve rankers {target.PlainRanker}`.");
        }
        return SeedLimits.KindOf(seed.Code) switch
        {
            SeedKind.Shippable => seed,
            SeedKind.Freeform => seed with { Code = $"// SEED-KIND: {target.Name}\n{seed.Code}" },
            _ => throw new InputException(
                $"The seed {seed.Name} has limits of its own. Remove its SEED-KIND comment."),
        };
    }
}
