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
    public Figure[] Figures(Scope scope, Metric metric) => Figures(scope, [(metric, 1)]);

    public Figure[] Fitness(Scope scope) => Figures(scope, Metric.Fitness);

    Figure[] Figures(Scope scope, IReadOnlyList<(Metric Metric, double Weight)> blend)
    {
        var shares = scope.Shares;
        var values = Rankers.Select(PerQuery).ToList();
        var tests = values.Skip(1).Select(rival => PairedTest.Of(values[0], rival, shares)).ToList();
        if (Holm)
        {
            var adjusted = PairedTest.Holm([.. tests.Select(test => test.P)]);
            tests = [.. tests.Zip(adjusted, (test, p) => test with { P = p })];
        }

        var means = Rankers.Select(ranker => blend.Sum(term => term.Weight * scope.Mean(ranker, term.Metric))).ToList();
        return [.. means.Select((mean, i) => new Figure(mean, mean == means.Max(), i == 0 ? null : tests[i - 1]))];

        double[] PerQuery(RankerScores ranker) =>
        [
            .. blend.Select(term => scope.Values(ranker, term.Metric).Select(value => term.Weight * value))
                .Aggregate((sums, terms) => sums.Zip(terms, (sum, term) => sum + term)),
        ];
    }
}
