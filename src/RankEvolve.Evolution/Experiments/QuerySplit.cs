using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Experiments;

/// <summary>A run's queries by what may see them. Those that are one question lie together.</summary>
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
    /// <param name="settings">The shares, the number of folds and the random seed.</param>
    /// <param name="dealing">Which queries are kept together.</param>
    /// <param name="fold">The fold to hold out, from 1. With folds and none named, nothing is held out.</param>
    public static QuerySplit Of(
        IReadOnlyList<Dataset> named, IReadOnlyList<Dataset> heldOut, RunSettings settings,
        Dealing dealing = Dealing.ByQuestion, int? fold = null)
    {
        var keys = Keys(named, dealing);
        var heldOutShare = heldOut.Count > 0 || settings.Folds is not null ? 0 : settings.HeldOutShare;
        var folds = FoldsOf(keys.Values, settings);
        Dictionary<JudgedQuery, (Side Side, int Place)> dealt = [];
        Dictionary<string, Side> sides = [];
        foreach (var part in named.SelectMany(dataset => dataset.Parts))
        {
            // By a hash of the words, so that the split owes nothing to file order.
            var groups = part.Queries.OrderBy(query => query.Id, StringComparer.Ordinal)
                .GroupBy(query => keys[query])
                .OrderBy(group => (IsInFold(group.Key), Seeded.Number(settings.RandomSeed, group.Key)))
                .ToList();
            var sizes = groups.ConvertAll(group => dealing == Dealing.ByText ? group.Count() : 1);
            var seen = fold is null ? Kept(sizes, heldOutShare) : groups.Count(group => !IsInFold(group.Key));
            var training = Kept(sizes[..seen], settings.ValidationShare);
            foreach (var (at, group) in groups.Index())
            {
                var side = at < training ? Side.Training : at < seen ? Side.Validation : Side.HeldOut;

                // A question that an earlier collection has too goes where it went there.
                if (dealing != Dealing.ByText && !sides.TryAdd(group.Key, side))
                    side = sides[group.Key];
                foreach (var query in group)
                    dealt[query] = (side, dealt.Count);
            }
        }

        var trained = On(Side.Training);
        var validated = On(Side.Validation);
        var unseen = WithoutWordsOf([.. trained, .. validated], heldOut.Count > 0 ? heldOut : On(Side.HeldOut));
        if (heldOut.Count > 0 && dealing == Dealing.ByQuestion)
            unseen = WithoutQuestionsOf(named, unseen);
        return new QuerySplit(named, trained, WithoutWordsOf(trained, validated), unseen);

        bool IsInFold(string key) => fold is not null && folds[key] == fold;

        IReadOnlyList<Dataset> On(Side side) => Select(named, part =>
            part.Queries.Where(query => dealt[query].Side == side).OrderBy(query => dealt[query].Place));
    }

    /// <summary>The datasets with some of their queries. One that is left with none is dropped.</summary>
    public static IReadOnlyList<Dataset> Select(
        IEnumerable<Dataset> datasets, Func<TestCollection, IEnumerable<JudgedQuery>> choose)
    {
        return [.. datasets.Select(Narrowed).Where(dataset => dataset.Parts.Count > 0)];

        Dataset Narrowed(Dataset dataset)
        {
            var parts = dataset.Parts.Select(part => part with { Queries = [.. choose(part)] });
            return dataset with { Parts = [.. parts.Where(part => part.Queries.Count > 0)] };
        }
    }

    public static List<JudgedQuery> Queries(IEnumerable<Dataset> datasets) =>
        [.. datasets.SelectMany(dataset => dataset.Parts).SelectMany(part => part.Queries)];

    /// <summary>For each query, a text that it shares with all that must lie on its side.</summary>
    static Dictionary<JudgedQuery, string> Keys(IReadOnlyList<Dataset> datasets, Dealing dealing)
    {
        var queries = Queries(datasets);
        if (dealing == Dealing.ByText)
            return queries.ToDictionary(query => query, query => query.Text);

        var words = datasets.SelectMany(dataset => dataset.Parts)
            .SelectMany(part => part.Queries.Select(query => QueryGroups.Key(part.Index, query.Text)))
            .ToList();
        if (dealing == Dealing.ByWords)
            return queries.Zip(words).ToDictionary();

        var groups = QueryGroups.Of(datasets);
        var firstWords = groups.Zip(words).OrderBy(one => one.Second, StringComparer.Ordinal)
            .DistinctBy(one => one.First)
            .ToDictionary();
        return queries.Zip(groups.Select(group => firstWords[group])).ToDictionary();
    }

    /// <summary>Deals the questions round the folds, in a random order.</summary>
    static Dictionary<string, int> FoldsOf(IEnumerable<string> keys, RunSettings settings) =>
        settings.Folds is not { } count ? [] : keys.Distinct()
            .OrderBy(key => Seeded.Number(settings.RandomSeed, $"fold {key}"))
            .ThenBy(key => key, StringComparer.Ordinal)
            .Select((key, at) => (key, 1 + at % count))
            .ToDictionary();

    /// <summary>How many of the groups stay when a share is taken from the end. The first always does.</summary>
    static int Kept(List<int> sizes, double share)
    {
        var taken = (int)Math.Round(sizes.Sum() * share);
        var wanted = Math.Max(1, sizes.Sum() - taken);
        var (groups, queries) = (0, 0);
        while (groups < sizes.Count && queries < wanted)
            queries += sizes[groups++];
        return groups;
    }

    /// <summary>Leaves out each query that has the words of a seen one, whatever corpus that was asked of.</summary>
    static IReadOnlyList<Dataset> WithoutWordsOf(IReadOnlyList<Dataset> seen, IReadOnlyList<Dataset> datasets)
    {
        Dictionary<string, HashSet<string>> byAnalyzer = [];
        return Select(datasets, part =>
        {
            var analyzer = part.Index.Data.Analyzer.Name;
            if (!byAnalyzer.TryGetValue(analyzer, out var known))
                byAnalyzer[analyzer] = known =
                    [.. Queries(seen).Select(query => QueryGroups.Key(part.Index, query.Text))];
            return part.Queries.Where(query => !known.Contains(QueryGroups.Key(part.Index, query.Text)));
        });
    }

    /// <summary>Leaves out each query that is one question with a seen one.</summary>
    static IReadOnlyList<Dataset> WithoutQuestionsOf(IReadOnlyList<Dataset> seen, IReadOnlyList<Dataset> datasets)
    {
        // A group is numbered by its first query, and the seen ones come first.
        var seenCount = Queries(seen).Count;
        var groups = QueryGroups.Of([.. seen, .. datasets])[seenCount..];
        var repeats = Queries(datasets).Where((_, at) => groups[at] < seenCount).ToHashSet();
        return Select(datasets, part => part.Queries.Where(query => !repeats.Contains(query)));
    }
}
