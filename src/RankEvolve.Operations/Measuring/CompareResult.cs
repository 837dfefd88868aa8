using System.Text.Json.Serialization;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Operations.Measuring;

/// <summary>Rankers against their baselines. <c>Notices</c> say what may make the figures mislead.</summary>
sealed record CompareResult(
    [property: JsonIgnore] List<RankerComparison> Families,
    [property: JsonIgnore] TestSuite Suite,
    List<Notice> Notices)
{
    public bool Holm => Families[0].Holm;

    public IEnumerable<ComparedFigures> Results => Rows(Suite.EachDataset);

    public IEnumerable<ComparedFigures> Means => Rows(Suite.Averages);

    IEnumerable<ComparedFigures> Rows(List<Scope> scopes) =>
        scopes.SelectMany(scope => Families.SelectMany(family => Rows(scope, family)));

    IEnumerable<ComparedFigures> Rows(Scope scope, RankerComparison family)
    {
        var figures = Suite.Metrics.ToDictionary(metric => metric.Name, metric => family.Figures(scope, metric));
        return family.Rankers.Select((ranker, i) =>
            new ComparedFigures(RankerFigures.Of(ranker, scope, Suite, Metric.Judged10))
            {
                MsPerDocument = scope.MsPerDocument(ranker),
                Baseline = family.Rankers[0].Name,
                Tests = i == 0 ? null : figures.ToDictionary(one => one.Key, one => TestFigures.Of(one.Value[i].Test!)),
            });
    }
}

sealed record ComparedFigures : RankerFigures
{
    public ComparedFigures(RankerFigures figures)
        : base(figures)
    {
    }

    public double MsPerDocument { get; init; }

    public required string Baseline { get; init; }

    /// <summary>By metric. The baseline itself has none.</summary>
    public Dictionary<string, TestFigures>? Tests { get; init; }
}

sealed record TestFigures(double Difference, double Low, double High, double P, int Wins, int Ties, int Losses)
{
    public static TestFigures Of(PairedTest test) =>
        new(test.MeanDifference, test.Low, test.High, test.P, test.Wins, test.Ties, test.Losses);
}
