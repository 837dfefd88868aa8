using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>The datasets that a figure is the macro-average of: one, a benchmark's, or all.</summary>
sealed record Scope(string Name, IReadOnlyList<Dataset> Datasets)
{
    static readonly Dictionary<string, string> SuiteNames = new()
    {
        ["bright"] = "BRIGHT",
        ["beir"] = "BEIR",
        ["trec-dl"] = "TREC DL",
    };

    /// <summary>In the order of the paper's tables, with any others last.</summary>
    public static List<Scope> Suites(IEnumerable<Dataset> datasets) =>
    [
        .. datasets.GroupBy(dataset => dataset.Suite)
            .OrderBy(suite => SuiteNames.Keys.TakeWhile(known => known != suite.Key).Count())
            .Select(suite => new Scope(SuiteNames.GetValueOrDefault(suite.Key, suite.Key), [.. suite])),
    ];

    /// <summary>Each dataset, then each average that says something new.</summary>
    public static List<Scope> Breakdown(IReadOnlyList<Dataset> datasets)
    {
        var scopes = datasets.Select(dataset => new Scope(dataset.Name, [dataset])).ToList();
        scopes.AddRange(Suites(datasets)
            .Where(suite => suite.Datasets.Count > 1 && suite.Datasets.Count < datasets.Count)
            .Select(suite => suite with { Name = $"mean ({suite.Name})" }));
        return datasets.Count > 1 ? [.. scopes, new Scope("mean", datasets)] : scopes;
    }

    public IEnumerable<DatasetScores> Of(RankerScores ranker) =>
        Datasets.Select(dataset => ranker.Datasets.First(scores => scores.Dataset.Name == dataset.Name));

    public double Mean(RankerScores ranker, Metric metric) => Of(ranker).Average(scores => scores.Mean(metric));

    public double MsPerDocument(RankerScores ranker) => Of(ranker).Average(scores => scores.MsPerDocument);

    public double MsPerQuery(RankerScores ranker) => Of(ranker).Average(scores => scores.MsPerQuery);
}

/// <summary>A ranker's figure, and its test against the baseline unless it is the baseline.</summary>
sealed record Figure(double Value, bool IsBest, PairedTest? Test)
{
    public bool IsSignificant => Test is { P: < PairedTest.Alpha };
}

/// <summary>Rankers set against a baseline, which is the first of them.</summary>
/// <param name="Rankers">The baseline and its rivals.</param>
/// <param name="Holm">Whether to adjust p for the number of rivals, within each scope and metric.</param>
sealed record RankerComparison(IReadOnlyList<RankerScores> Rankers, bool Holm)
{
    /// <summary>One figure a ranker.</summary>
    public Figure[] Figures(Scope scope, Metric metric) => Figures(scope, [(metric, 1)]);

    /// <summary>The paper's objective.</summary>
    public Figure[] Fitness(Scope scope) => Figures(scope, [(Metric.Recall100, 0.8), (Metric.Ndcg10, 0.2)]);

    Figure[] Figures(Scope scope, (Metric Metric, double Weight)[] blend)
    {
        var shares = scope.Of(Rankers[0]).SelectMany(scores => scores.Shares).ToArray();
        var values = Rankers.Select(ranker => scope.Of(ranker).SelectMany(PerQuery).ToArray()).ToList();
        var tests = values.Skip(1).Select(rival => PairedTest.Of(values[0], rival, shares)).ToList();
        if (Holm)
            tests = [.. tests.Zip(PairedTest.Holm([.. tests.Select(test => test.P)]), (test, p) => test with { P = p })];

        var means = Rankers.Select(ranker => blend.Sum(term => term.Weight * scope.Mean(ranker, term.Metric))).ToList();
        return [.. means.Select((mean, i) => new Figure(mean, mean == means.Max(), i == 0 ? null : tests[i - 1]))];

        IEnumerable<double> PerQuery(DatasetScores scores) => Enumerable.Range(0, scores.Queries)
            .Select(query => blend.Sum(term => term.Weight * scores.Values[term.Metric][query]));
    }
}
