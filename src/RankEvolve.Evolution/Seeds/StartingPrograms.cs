using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Seeds;

/// <summary>A run's seeds: those that the user names, or else BM25 and the one that suits data and target.</summary>
static class StartingPrograms
{
    const string Baseline = "bm25";

    /// <summary>The first is the baseline, which gains and times are measured against.</summary>
    /// <exception cref="InputException">A seed does not exist, or cannot run in the target.</exception>
    public static List<RankerSource> For(RunSettings settings) => Distinguished(Written(settings), []);

    /// <summary>
    /// The rankers, renamed where a built-in ranker, a known one or an earlier one has the name for other code.
    /// </summary>
    public static List<RankerSource> Distinguished(IEnumerable<RankerSource> rankers, IEnumerable<RankerSource> known)
    {
        List<RankerSource> taken = [.. RankerSource.BuiltInNames.Select(RankerSource.Resolve), .. known];
        List<RankerSource> named = [];
        foreach (var ranker in rankers)
        {
            var names = Enumerable.Range(1, int.MaxValue).Select(n => $"{ranker.Name}-custom{(n == 1 ? "" : $"-{n}")}");
            named.Add(ranker with { Name = names.Prepend(ranker.Name).First(name => IsFree(name, ranker)) });
        }
        return named;

        bool IsFree(string name, RankerSource ranker) => taken.Concat(named)
            .Where(other => other.Name == name)
            .All(other => CodeShape.Of(other.Code).Hash == CodeShape.Of(ranker.Code).Hash);
    }

    /// <summary>The built-in rankers that a run with no named seed tries too.</summary>
    public static List<RankerSource> Candidates(RunSettings settings, bool learns)
    {
        var library = PartLibrary.For(settings);
        if (settings.Target is { } target && ProductionSeed.Suits(settings))
        {
            RankerSource[] added = [TargetSeed.For(library, target), RankerSource.Resolve(target.BestRanker)];
            return [.. added.Select(ranker => ProductionSeed.With(ranker, target))];
        }
        return
        [
            .. RankerSource.BuiltInNames
                .Where(name => name != Baseline && !name.EndsWith("-printed", StringComparison.Ordinal))
                .Select(RankerSource.Resolve)
                .Where(ranker => learns || !ranker.ReadsJudgments)
                .Where(ranker => library.HasVectors || !RankerInputs.ReadsVectors(ranker.Code))
                .Where(ranker => SeedLimits.KindName(ranker.Code) == (settings.Target?.Name ?? "freeform")),
        ];
    }

    static List<RankerSource> Written(RunSettings settings)
    {
        List<DatasetSpec> datasets = [.. settings.Datasets, .. settings.HeldOut];
        if (settings.Target is { } target)
            return ForTarget(settings, target);
        if (!settings.HasAutomaticSeed)
            return [.. settings.Seeds.Select(RankerSource.Resolve)];
        return datasets.Exists(dataset => dataset.Fields.Count + dataset.Attributes.Count > 0)
            ? [RankerSource.Resolve(Baseline), FieldSeed.For(datasets)]
            : [RankerSource.Resolve(Baseline)];
    }

    static List<RankerSource> ForTarget(RunSettings settings, Target target)
    {
        if (settings.Protocol == Protocol.Paper)
            throw new InputException($"{target.Title} has no analyzer for the paper protocol. Use the standard one.");
        var own = TargetSeed.For(PartLibrary.For(settings), target);
        var named = settings.Seeds.Where(_ => !settings.HasAutomaticSeed)
            .Select(seed => seed is Baseline or "bm25f" ? own : TargetSeed.Confine(RankerSource.Resolve(seed), target));
        if (ProductionSeed.Suits(settings))
            return [ProductionSeed.For(target), .. named.Select(seed => ProductionSeed.With(seed, target))];
        return settings.HasAutomaticSeed ? [RankerSource.Resolve(Baseline), own] : [.. named];
    }
}
