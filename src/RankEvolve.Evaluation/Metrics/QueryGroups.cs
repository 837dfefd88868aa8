using System.Runtime.CompilerServices;
using RankEvolve.Data.Datasets;

namespace RankEvolve.Evaluation.Metrics;

/// <summary>
/// Finds the queries that are one question asked again. They lie on one side of a split, count once in a test, and
/// never see each other's judgments.
/// </summary>
/// <remarks>
/// Two queries are linked if they have the same analysed words, if the same of their words occur in their corpus, or if
/// they are near-copies with the same relevant documents. A group is whatever the links connect.
/// </remarks>
static class QueryGroups
{
    // Near-copies differ in this many words, or in a fifth of them if that is more.
    const int FewWords = 2;
    const double ShareOfWords = 0.2;

    // Thousands of queries may share one answer. Each is compared with only this many, so that time stays linear.
    const int MostCompared = 100;

    static readonly ConditionalWeakTable<JudgedQuery, Wording> Wordings = [];

    /// <summary>A query's analysed words, once each and in order.</summary>
    public static string Key(SearchIndex index, string query) => string.Join(' ', WordsOf(index, query));

    /// <summary>Each query's group, in the order of the datasets' parts.</summary>
    public static int[] Of(IEnumerable<Dataset> datasets) => Label(
    [
        .. from dataset in datasets
           from part in dataset.Parts
           from query in part.Queries
           select (part.Index, query),
    ]);

    /// <summary>For each query, the place of the first query of its group.</summary>
    public static int[] Label(IReadOnlyList<(SearchIndex Index, JudgedQuery Query)> queries)
    {
        var wordings = queries.Select(one => Wordings.GetValue(one.Query, _ => new(one.Index, one.Query))).ToArray();
        var places = Enumerable.Range(0, wordings.Length).ToArray();
        var groups = new Partition(wordings.Length);

        foreach (var same in places.GroupBy(at => wordings[at].Key))
            groups.Join(same);
        foreach (var same in places.Where(at => wordings[at].Matched != "").GroupBy(at => wordings[at].Matched))
            groups.Join(same);
        foreach (var same in places.Where(at => wordings[at].Answers != "").GroupBy(at => wordings[at].Answers))
            JoinNearCopies([.. same], wordings, groups);
        return Array.ConvertAll(places, groups.First);
    }

    /// <summary>Each query's share of the datasets' weighted mean, in the same order, up to a constant.</summary>
    public static double[] Shares(IEnumerable<Dataset> datasets) =>
    [
        .. from dataset in datasets
           from part in dataset.Parts
           from query in part.Queries
           select dataset.Weight / dataset.Parts.Count / part.Queries.Count,
    ];

    static string[] WordsOf(SearchIndex index, string query) =>
        [.. index.Parse(query).Words.Distinct().Order(StringComparer.Ordinal)];

    static void JoinNearCopies(int[] places, Wording[] wordings, Partition groups)
    {
        int[] sorted = [.. places.OrderBy(at => wordings[at].Key, StringComparer.Ordinal)];
        for (var one = 1; one < sorted.Length; one++)
        {
            for (var other = Math.Max(one - MostCompared, 0); other < one; other++)
            {
                if (AreNearCopies(wordings[sorted[one]].Words, wordings[sorted[other]].Words))
                    groups.Join([sorted[one], sorted[other]]);
            }
        }
    }

    static bool AreNearCopies(string[] one, string[] other)
    {
        var shared = one.Count(word => Array.BinarySearch(other, word, StringComparer.Ordinal) >= 0);
        var longer = Math.Max(one.Length, other.Length);
        var differing = longer - shared;
        return differing <= shared && differing <= Math.Max(FewWords, ShareOfWords * longer);
    }

    /// <summary>What links a query to others. Matches and answers mean something only within one corpus.</summary>
    sealed class Wording
    {
        public Wording(SearchIndex index, JudgedQuery query)
        {
            // Two splits of one dataset open their corpus twice, so it is known by its size.
            var corpus = $"{index.Count} {index.WordCount}";
            Words = WordsOf(index, query.Text);
            Key = string.Join(' ', Words);

            var matched = Array.FindAll(Words, word => index.Data.Vocabulary.Find(word) >= 0);
            Matched = matched.Length == 0 ? "" : $"{corpus}: {string.Join(' ', matched)}";
            Answers = query.Relevant.Count == 0 ? "" : $"{corpus}: {string.Join(' ', query.Relevant)}";
        }

        public string[] Words { get; }

        public string Key { get; }

        public string Matched { get; }

        public string Answers { get; }
    }

    /// <summary>Disjoint sets of places, each named by its first.</summary>
    sealed class Partition(int count)
    {
        readonly int[] parents = [.. Enumerable.Range(0, count)];

        public int First(int place)
        {
            while (parents[place] != place)
                place = parents[place] = parents[parents[place]];
            return place;
        }

        public void Join(IEnumerable<int> places)
        {
            var firsts = places.Select(First).ToList();
            var first = firsts.Min();
            foreach (var other in firsts)
                parents[other] = first;
        }
    }
}
