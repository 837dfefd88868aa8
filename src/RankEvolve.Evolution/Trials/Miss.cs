using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evolution.Trials;

/// <summary>A relevant document that a query ranks too low, what it shares with the query, and what won.</summary>
sealed record Miss(
    string Dataset, string Query, string Document, string Shared, string OnlyInQuery, string OnlyInDocument)
{
    const int LongestText = 200;
    const int MostWords = 10;

    /// <summary>Null if it was not retrieved.</summary>
    public int? Rank { get; init; }

    public int? BaselineRank { get; init; }

    /// <summary>The highest hit that is not known to be relevant.</summary>
    public string? WonInstead { get; init; }

    /// <summary>
    /// Misses of three kinds in turn: where the baseline does better, where a wrong hit comes first, and where a
    /// document is not retrieved at all. Other rankings show other queries.
    /// </summary>
    public static IReadOnlyList<Miss> Find(
        IReadOnlyList<DatasetScore> scores, IReadOnlyList<DatasetScore> baseline, int count, Random random)
    {
        var queries = random.Sample(
            from pair in scores.SelectMany(score => score.Parts).Zip(baseline.SelectMany(score => score.Parts))
            from at in Enumerable.Range(0, count == 0 ? 0 : pair.First.Collection.Queries.Count)
            select new Ranking(pair.First.Collection, at, pair.First.Rankings.Hits[at], pair.Second.Rankings.Hits[at]),
            40 * count);
        Func<Ranking, int, bool>[] kinds =
        [
            (one, doc) => 2 * RankOf(doc, one.Baseline) <= (RankOf(doc, one.Hits) ?? int.MaxValue),
            (one, doc) => RankOf(doc, one.Hits) > 1 && !one.Query.Relevant.Contains(one.Hits[0].Doc),
            (one, doc) => RankOf(doc, one.Hits) is null,
        ];
        return
        [
            .. kinds.SelectMany(fits => queries.SelectMany(one => one.Query.Relevant.Except(one.Query.Excluded)
                    .Where(doc => fits(one, doc)).Take(1).Select(doc => (Ranking: one, Doc: doc))).Take(count).Index())
                .OrderBy(found => found.Index)
                .DistinctBy(found => found.Item.Ranking)
                .Take(count)
                .Select(found => Describe(found.Item.Ranking, found.Item.Doc)),
        ];
    }

    public static int? RankOf(int doc, ScoredDoc[] hits) =>
        Array.FindIndex(hits, hit => hit.Doc == doc) is >= 0 and var at ? at + 1 : null;

    public static string Cut(string text) =>
        text.Length <= LongestText
            ? text
            : text[..(char.IsLowSurrogate(text[LongestText]) ? LongestText - 1 : LongestText)] + "…";

    static Miss Describe(Ranking ranking, int doc)
    {
        var (index, query) = (ranking.Collection.Index, ranking.Query);
        var asked = index.Parse(query.Text).Words.Distinct().ToList();
        var text = index.Text(doc);
        var written = index.Parse(text).Words.CountBy(word => word)
            .OrderByDescending(word => word.Value * word.Key.Length)
            .Select(word => word.Key)
            .ToList();
        return new Miss(
            ranking.Collection.Name, Cut(query.Text), Cut(text),
            List(asked.Intersect(written)), List(asked.Except(written)), List(written.Except(asked)))
        {
            Rank = RankOf(doc, ranking.Hits),
            BaselineRank = RankOf(doc, ranking.Baseline),
            WonInstead = ranking.Hits.Where(hit => !query.Relevant.Contains(hit.Doc))
                .Select(hit => Cut(index.Text(hit.Doc))).FirstOrDefault(),
        };
    }

    static string List(IEnumerable<string> words) => Cut(string.Join(' ', words.Take(MostWords)));

    sealed record Ranking(TestCollection Collection, int At, ScoredDoc[] Hits, ScoredDoc[] Baseline)
    {
        public JudgedQuery Query => Collection.Queries[At];
    }
}
