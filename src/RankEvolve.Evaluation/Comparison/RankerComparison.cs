using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Evaluation.Comparison;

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
    public Figure[] Figures(Scope scope, Metric metric) => Figures(
        scope, [(metric, 1)], scope.Datasets.Select(one => one with { Weight = 1 }), one => scope.Mean(one, metric));

    public Figure[] Fitness(Scope scope, IReadOnlyList<(Metric Metric, double Weight)> objective) =>
        Figures(scope, objective, scope.Datasets, ranker => scope.Fitness(ranker, objective));

    /// <summary>Where a rival and the baseline differ much in how many of their top hits are judged.</summary>
    public IEnumerable<string> UnjudgedWarnings(IEnumerable<Dataset> datasets) =>
        from scope in datasets.Select(dataset => new Scope(dataset.Name, [dataset]))
        let shares = Rankers.Select(ranker => (ranker.Name, scope.Mean(ranker, Metric.Judged10))).ToList()
        from rival in shares.Skip(1)
        let warning = UnjudgedHits.Warning(shares[0], rival)
        where warning is not null
        select $"{scope.Name}: {warning}";

    Figure[] Figures(
        Scope scope, IReadOnlyList<(Metric Metric, double Weight)> blend, IEnumerable<Dataset> weighted,
        Func<RankerScores, double> meanOf)
    {
        var shares = QueryGroups.Shares(weighted);
        var values = Rankers.Select(PerQuery).ToList();
        var tests =
            values.Skip(1).Select(rival => PairedTest.OfGroups(values[0], rival, shares, scope.Groups)).ToList();
        if (Holm)
        {
            var adjusted = PairedTest.Holm([.. tests.Select(test => test.P)]);
            tests = [.. tests.Zip(adjusted, (test, p) => test with { P = p })];
        }

        var means = Rankers.Select(meanOf).ToList();
        return [.. means.Select((mean, i) => new Figure(mean, mean == means.Max(), i == 0 ? null : tests[i - 1]))];

        double[] PerQuery(RankerScores ranker) =>
        [
            .. blend.Select(term => scope.Values(ranker, term.Metric).Select(value => term.Weight * value))
                .Aggregate((sums, terms) => sums.Zip(terms, (sum, term) => sum + term)),
        ];
    }
}
