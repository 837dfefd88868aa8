using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>
/// Compares rankers at a depth that all of them have. A run file that was cut to ten hits would otherwise lose in
/// Recall@100 to the very ranker that wrote it.
/// </summary>
sealed class SharedDepth
{
    readonly Dictionary<string, int> byCollection = [];
    readonly List<Notice> notices = [];

    /// <param name="runs">The scores of the run files among the rankers.</param>
    /// <param name="needed">How many hits the metrics read.</param>
    public SharedDepth(IEnumerable<RankerScores> runs, int needed)
    {
        foreach (var run in runs)
        {
            foreach (var part in run.Datasets.SelectMany(dataset => dataset.Parts))
            {
                var (collection, depth) = (part.Collection, DepthOf(part));
                var fullDepth = Math.Min(needed, collection.Index.Count);
                if (depth >= byCollection.GetValueOrDefault(collection.Name, fullDepth))
                    continue;
                byCollection[collection.Name] = depth;
                notices.Add(new(
                    NoticeKind.ShallowRun,
                    $"{run.Name} has only {depth:N0} hits a query on {collection.Name}, so it is compared with the "
                    + $"first {depth:N0} of each ranker. "
                    + $"Export {needed:N0} hits to compare all that the metrics read."));
            }
        }
    }

    public IReadOnlyList<Notice> Notices => notices;

    public IReadOnlyList<DatasetScore> Cut(IEnumerable<DatasetScore> scores) =>
        [.. scores.Select(score => score with { Parts = [.. score.Parts.Select(Cut)] })];

    /// <summary>Where a run was cut: at the length that most of its rankings have, or else at the longest.</summary>
    static int DepthOf(PartScore part)
    {
        var lengths = part.Rankings.Hits.Select(hits => hits.Length).Where(length => length > 0).ToList();
        if (lengths.Count == 0)
            return int.MaxValue;
        var (usual, count) = lengths.CountBy(length => length).MaxBy(length => length.Value);
        return 2 * count > lengths.Count ? usual : lengths.Max();
    }

    PartScore Cut(PartScore part)
    {
        if (!byCollection.TryGetValue(part.Collection.Name, out var depth))
            return part;
        var hits = Array.ConvertAll(part.Rankings.Hits, ranking => ranking[..Math.Min(depth, ranking.Length)]);
        return new PartScore(part.Collection, part.Rankings with { Hits = hits });
    }
}
