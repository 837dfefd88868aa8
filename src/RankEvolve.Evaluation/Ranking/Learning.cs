using System.Runtime.CompilerServices;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>
/// A collection's <see cref="TestCollection.Learned"/>, ready for workers. It decides which of those queries each
/// measured query may not see: itself, and all others of its group. Safe for any thread.
/// </summary>
sealed class Learning
{
    // The slices of a collection share one list.
    static readonly ConditionalWeakTable<IReadOnlyList<JudgedQuery>, Learning> Known = [];

    static readonly Learning Nothing = new([]);

    readonly (SearchIndex Index, JudgedQuery Query)[] learned;
    readonly Dictionary<JudgedQuery, int[]> groups = [];

    Learning((SearchIndex Index, JudgedQuery Query)[] learned)
    {
        this.learned = learned;
        Set = LearnedSet.Of(Graded(learned.Select(one => one.Query)));
        foreach (var (place, group) in Groups([]).Index())
            groups[learned[place].Query] = group;
    }

    public LearnedSet Set { get; }

    public static Learning Of(TestCollection part) => part.Learned.Count == 0
        ? Nothing
        : Known.GetValue(part.Learned, queries => new Learning([.. queries.Select(query => (part.Index, query))]));

    /// <summary>The datasets, with what each of their collections may learn from.</summary>
    public static IReadOnlyList<Dataset> Give(
        IEnumerable<Dataset> datasets, Func<TestCollection, IReadOnlyList<JudgedQuery>> learned) =>
    [
        .. from dataset in datasets
           let parts = dataset.Parts.Select(part => part with { Learned = learned(part) })
           select dataset with { Parts = [.. parts] },
    ];

    public static bool IsIn(IEnumerable<Dataset> datasets) =>
        datasets.SelectMany(dataset => dataset.Parts).Any(part => part.Learned.Count > 0);

    /// <summary>Queries as the engine takes them.</summary>
    public static List<GradedQuery> Graded(IEnumerable<JudgedQuery> queries) =>
    [
        .. from query in queries
           let grades = Array.ConvertAll(query.Judged, one => new ScoredDoc(one.Doc, (float)one.Grade))
           select new GradedQuery(query.Text, grades) { Vector = query.Evidence.Vector },
    ];

    /// <summary>What the collections have in <see cref="TestCollection.Learned"/>, to be saved.</summary>
    public static JudgmentSet ToJudgments(IEnumerable<Dataset> datasets) => JudgmentSet.Of(
        from part in datasets.SelectMany(dataset => dataset.Parts).DistinctBy(part => part.Learned)
        where part.Learned.Count > 0
        select (part.Index, (IReadOnlyList<GradedQuery>)Graded(part.Learned)));

    /// <summary>The judged queries that are about the collection's documents, for its Learned.</summary>
    public static List<JudgedQuery> FromJudgments(JudgmentSet judgments, TestCollection part)
    {
        // Near-copies are known by their relevant documents, so "relevant" must mean the same on both sides.
        var level = part.Queries is [var first, ..] ? first.Ideal.RelevanceLevel : 0;
        return
        [
            .. from query in judgments.For(part.Index)
               let grades = Array.ConvertAll(query.Grades, one => (one.Doc, (double)one.Score))
               let judged = new JudgedQuery(id: query.Text, query.Text, grades, excluded: [], level)
               select judged.With(new QueryEvidence { Vector = query.Vector }),
        ];
    }

    /// <summary>For each query, the places of the learned queries in its group.</summary>
    public int[][] HiddenFrom(IReadOnlyList<JudgedQuery> measured)
    {
        if (learned.Length == 0)
            return [.. measured.Select(_ => Array.Empty<int>())];

        // Training queries are the learned ones themselves, whose groups are known.
        return measured.All(groups.ContainsKey)
            ? [.. measured.Select(query => groups[query])]
            : Groups(measured)[learned.Length..];
    }

    /// <summary>For each learned query and then each other one, the learned queries of its group.</summary>
    int[][] Groups(IReadOnlyList<JudgedQuery> others)
    {
        var labels = QueryGroups.Label([.. learned, .. others.Select(query => (learned[0].Index, query))]);
        var members = Enumerable.Range(0, learned.Length)
            .GroupBy(place => labels[place])
            .ToDictionary(group => group.Key, group => group.ToArray());
        return Array.ConvertAll(labels, label => members.GetValueOrDefault(label, []));
    }
}
