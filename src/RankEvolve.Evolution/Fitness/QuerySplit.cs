using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Fitness;

/// <summary>A run's queries by what may see them.</summary>
/// <param name="Named">The datasets to evolve on, whole. Scored only for the verdict.</param>
/// <param name="Training">What the search and the prompts see.</param>
/// <param name="Validation">What chooses among the finalists.</param>
/// <param name="HeldOut">What judges the winner: other datasets, or else a share of the named ones.</param>
sealed record QuerySplit(
    IReadOnlyList<Dataset> Named, IReadOnlyList<Dataset> Training, IReadOnlyList<Dataset> Validation,
    IReadOnlyList<Dataset> HeldOut)
{
    public static QuerySplit Of(IReadOnlyList<Dataset> named, IReadOnlyList<Dataset> heldOut, RunSettings settings)
    {
        // By text, so that the split owes nothing to file order, and copies of a query lie side by side.
        var shuffled = Select(named, queries => queries
            .OrderBy(query => Seeded.Number(settings.RandomSeed, query.Text))
            .ThenBy(query => query.Id, StringComparer.Ordinal));
        var (seen, setAside) = Divide(shuffled, heldOut.Count > 0 ? 0 : settings.HeldOutShare);
        var (training, validation) = Divide(seen, settings.ValidationShare);
        return new QuerySplit(named, training, validation, heldOut.Count > 0 ? heldOut : setAside);
    }

    /// <summary>The datasets with some of their queries. One that is left with none is dropped.</summary>
    public static IReadOnlyList<Dataset> Select(
        IEnumerable<Dataset> datasets, Func<IReadOnlyList<JudgedQuery>, IEnumerable<JudgedQuery>> choose) =>
    [
        .. datasets
            .Select(dataset => dataset with
            {
                Parts = [.. dataset.Parts.Select(part => part with { Queries = [.. choose(part.Queries)] })
                    .Where(p => p.Queries.Count > 0)],
            })
            .Where(dataset => dataset.Parts.Count > 0),
    ];

    static (IReadOnlyList<Dataset> Kept, IReadOnlyList<Dataset> Taken) Divide(
        IReadOnlyList<Dataset> datasets, double share)
    {
        return (Select(datasets, all => all.Take(Kept(all))), Select(datasets, all => all.Skip(Kept(all))));

        int Kept(IReadOnlyList<JudgedQuery> all)
        {
            var kept = Math.Max(1, all.Count - (int)Math.Round(all.Count * share));
            while (kept < all.Count && all[kept].Text == all[kept - 1].Text)
                kept++;
            return kept;
        }
    }
}
