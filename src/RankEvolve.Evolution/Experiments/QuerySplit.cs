using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Experiments;

/// <summary>A run's queries by what may see them. Those with the same analysed words lie together.</summary>
/// <param name="Named">The datasets to evolve on, whole. Scored only for the verdict.</param>
/// <param name="Training">What the search and the prompts see, in a random order.</param>
/// <param name="Validation">What chooses the winner.</param>
/// <param name="HeldOut">What judges the winner: other datasets, or else a share of the named ones.</param>
sealed record QuerySplit(
    IReadOnlyList<Dataset> Named, IReadOnlyList<Dataset> Training, IReadOnlyList<Dataset> Validation,
    IReadOnlyList<Dataset> HeldOut)
{
    enum Side { Training, Validation, HeldOut }

    /// <param name="named">The datasets to evolve on.</param>
    /// <param name="heldOut">Those to judge on, if any.</param>
    /// <param name="settings">The shares and the random seed.</param>
    /// <param name="byText">
    /// Deals each collection on its own and by exact text, as a run that began so must go on doing.
    /// </param>
    public static QuerySplit Of(
        IReadOnlyList<Dataset> named, IReadOnlyList<Dataset> heldOut, RunSettings settings, bool byText = false)
    {
        Dictionary<JudgedQuery, (Side Side, int Place)> dealt = [];
        Dictionary<string, Side> sides = [];
        foreach (var part in named.SelectMany(dataset => dataset.Parts))
        {
            // By a hash of the words, so that the split owes nothing to file order.
            var groups = part.Queries.OrderBy(query => query.Id, StringComparer.Ordinal)
                .GroupBy(query => byText ? query.Text : QueryGroups.Key(part.Index, query.Text))
                .OrderBy(group => Seeded.Number(settings.RandomSeed, group.Key))
                .ToList();
            var sizes = groups.ConvertAll(group => byText ? group.Count() : 1);
            var seen = Kept(sizes, heldOut.Count > 0 ? 0 : settings.HeldOutShare);
            var training = Kept(sizes[..seen], settings.ValidationShare);
            foreach (var (at, group) in groups.Index())
            {
                var side = at < training ? Side.Training : at < seen ? Side.Validation : Side.HeldOut;
                side = byText || sides.TryAdd(group.Key, side) ? side : sides[group.Key];
                foreach (var query in group)
                    dealt[query] = (side, dealt.Count);
            }
        }

        var (trained, validated) = (On(Side.Training), On(Side.Validation));
        return new QuerySplit(
            named, trained, Without(trained, validated),
            Without([.. trained, .. validated], heldOut.Count > 0 ? heldOut : On(Side.HeldOut)));

        IReadOnlyList<Dataset> On(Side side) => Select(named, part =>
            part.Queries.Where(query => dealt[query].Side == side).OrderBy(query => dealt[query].Place));
    }

    /// <summary>The datasets with some of their queries. One that is left with none is dropped.</summary>
    public static IReadOnlyList<Dataset> Select(
        IEnumerable<Dataset> datasets, Func<TestCollection, IEnumerable<JudgedQuery>> choose) =>
    [
        .. datasets
            .Select(dataset => dataset with
            {
                Parts = [.. dataset.Parts.Select(part => part with { Queries = [.. choose(part)] })
                    .Where(part => part.Queries.Count > 0)],
            })
            .Where(dataset => dataset.Parts.Count > 0),
    ];

    /// <summary>How many of the groups stay when a share is taken from the end. The first always does.</summary>
    static int Kept(List<int> sizes, double share)
    {
        var wanted = Math.Max(1, sizes.Sum() - (int)Math.Round(sizes.Sum() * share));
        return sizes.TakeWhile(size => (wanted -= size) + size > 0).Count();
    }

    /// <summary>Leaves out each query that has the words of a seen one, whatever corpus that was asked of.</summary>
    static IReadOnlyList<Dataset> Without(IReadOnlyList<Dataset> seen, IReadOnlyList<Dataset> datasets)
    {
        Dictionary<string, HashSet<string>> byAnalyzer = [];
        return Select(datasets, part =>
        {
            var (index, analyzer) = (part.Index, part.Index.Data.Analyzer.Name);
            var known = byAnalyzer[analyzer] = byAnalyzer.GetValueOrDefault(analyzer) ??
            [
                .. seen.SelectMany(dataset => dataset.Parts).SelectMany(other => other.Queries)
                    .Select(query => QueryGroups.Key(index, query.Text)),
            ];
            return part.Queries.Where(query => !known.Contains(QueryGroups.Key(index, query.Text)));
        });
    }
}
