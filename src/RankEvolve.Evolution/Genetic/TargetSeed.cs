using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Targets.OpenSearch;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

/// <summary>Where a search starts whose winner must run in OpenSearch.</summary>
static class TargetSeed
{
    const string Name = "bm25-opensearch";
    const double FieldWeight = 0.2;

    /// <summary>BM25, plus a little for each field, and with a prior of strength 0 from each attribute.</summary>
    /// <param name="fields">Those that every dataset of the run has.</param>
    /// <param name="attributes">Likewise.</param>
    public static RankerSource For(IReadOnlyList<string> fields, IReadOnlyList<string> attributes)
    {
        var seed = RankerSource.Resolve(Name);
        foreach (var field in fields.Select(name => new Column(name)))
        {
            var reading = Readings.Of(field, $"corpus.Field({field.Literal}).Indexed()");
            seed = Edited(seed, child => ChannelDuplication.Add(child, reading, FieldWeight));
        }
        foreach (var attribute in attributes)
            seed = Edited(seed, child => PriorInsertion.Add(child, new Column(attribute), PriorInsertion.Deviation, 0));
        return seed;
    }

    /// <summary>A user's seed, marked so that its descendants are held to the target too.</summary>
    /// <exception cref="InputException">The seed is itself beyond the target.</exception>
    public static RankerSource Confine(RankerSource seed)
    {
        if (Translation.Violation(seed.Code) is { } beyond)
        {
            throw new InputException(
                $"The seed {seed.Name} cannot be evolved for OpenSearch.\n{beyond}\n"
                + $"Leave out --seed, or start from `rankevolve rankers {Name}`.");
        }
        return SeedLimits.KindOf(seed.Code) switch
        {
            SeedKind.OpenSearch => seed,
            SeedKind.Freeform => seed with { Code = $"// SEED-KIND: opensearch\n{seed.Code}" },
            _ => throw new InputException(
                $"The seed {seed.Name} has limits of its own. Remove its SEED-KIND comment."),
        };
    }

    static RankerSource Edited(RankerSource seed, Action<Child> edit)
    {
        var child = new Child(new RankerCode(seed.Code), [], new Random(0));
        edit(child);
        return seed with { Code = Tidy.Of(child.Text) };
    }
}
