namespace RankEvolve.Evaluation.Ranking;

/// <summary>Reciprocal-rank fusion (Cormack, Clarke and Büttcher, 2009).</summary>
static class Fusion
{
    /// <summary>How much of each member's ranking is read.</summary>
    public const int Depth = 1000;

    const int K = 60;

    public static IReadOnlyList<DatasetScore> Of(IReadOnlyList<IReadOnlyList<DatasetScore>> members, int depth) =>
    [
        .. members[0].Select((first, d) => first with
        {
            Parts = [.. first.Parts.Select((_, p) => Fuse([.. members.Select(member => member[d].Parts[p])], depth))],
        }),
    ];

    static PartScore Fuse(PartScore[] parts, int depth)
    {
        var collection = parts[0].Collection;
        var hits = new ScoredDoc[collection.Queries.Count][];
        for (var query = 0; query < hits.Length; query++)
        {
            var sums = new Dictionary<int, double>();
            foreach (var part in parts)
            {
                // A run file's unknown document takes up its rank, and is not passed on.
                foreach (var (rank, hit) in part.Rankings.Hits[query].Index().Where(one => one.Item.Doc >= 0))
                    sums[hit.Doc] = sums.GetValueOrDefault(hit.Doc) + 1.0 / (K + rank + 1);
            }
            hits[query] =
            [
                .. sums.Select(sum => new ScoredDoc(sum.Key, (float)sum.Value))
                    .OrderByDescending(hit => hit.Score)
                    .ThenByDescending(hit => collection.Index.Data.TiePlaces.Span[hit.Doc])
                    .Take(depth),
            ];
        }
        return new PartScore(
            collection, new Rankings(hits, parts.Sum(p => p.Rankings.IndexMs), parts.Sum(p => p.Rankings.QueryMs)));
    }
}
