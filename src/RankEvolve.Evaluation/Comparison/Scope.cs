using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>How one ranker did on each dataset.</summary>
sealed record RankerScores(string Name, IReadOnlyList<DatasetScore> Datasets);

/// <summary>The datasets that a figure is the macro-average of: one, a benchmark's, or all.</summary>
sealed record Scope(string Name, IReadOnlyList<Dataset> Datasets)
{
    static readonly OrderedDictionary<string, string> SuiteNames = new()
    {
        ["bright"] = "BRIGHT",
        ["beir"] = "BEIR",
        ["trec-dl"] = "TREC DL",
    };

    /// <summary>Each query's group, in the order of <see cref="Values"/>.</summary>
    public int[] Groups => field ??= QueryGroups.Of(Datasets);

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

    public IEnumerable<DatasetScore> Of(RankerScores ranker) =>
        Datasets.Select(dataset => ranker.Datasets.First(score => score.Dataset.Name == dataset.Name));

    public double Mean(RankerScores ranker, Metric metric) => Of(ranker).Average(score => score.Mean(metric));

    /// <summary>The objective's metrics, with the datasets weighted as a run weighs them.</summary>
    public double Fitness(RankerScores ranker, IReadOnlyList<(Metric Metric, double Weight)> objective) =>
        Of(ranker).Sum(score => score.Dataset.Weight * objective.Sum(term => term.Weight * score.Mean(term.Metric)))
        / Datasets.Sum(dataset => dataset.Weight);

    public IEnumerable<double> Values(RankerScores ranker, Metric metric) =>
        Of(ranker).SelectMany(score => score.Parts).SelectMany(part => part.Values(metric));

    public double MsPerDocument(RankerScores ranker) =>
        Of(ranker).Average(score => score.IndexMs / score.Dataset.Parts.Sum(part => (double)part.Index.Count));

    public double MsPerQuery(RankerScores ranker) => Of(ranker).Average(score => score.QueryMs / score.Queries);
}
