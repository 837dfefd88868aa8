using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Cli.Tables;

/// <summary>The layouts of <c>compare</c>. Each family of rankers has its own baseline and its own best.</summary>
sealed class ComparisonTables(IReadOnlyList<RankerComparison> families, IReadOnlyList<Metric> metrics)
{
    sealed record FigureColumn(Column Heading, Func<RankerComparison, Figure[]> Figures);

    static readonly Column Method = new("Method", IsText: true);

    string Legend => $"Against {string.Join(" or ", families.Select(family => family.Rankers[0].Name))}: "
        + $"{TableCell.Better} better, {TableCell.Worse} worse (two-sided paired t-test over queries, "
        + $"p < {PairedTest.Alpha}{(families[0].Holm ? ", each p adjusted by Holm's method" : "")}).";

    /// <summary>
    /// A row for each ranker on each dataset and average. As data, no cell holds two numbers or a sign.
    /// </summary>
    public ResultTable ByDataset(IReadOnlyList<Dataset> datasets, bool asData)
    {
        string[] tests = asData ? ["p", "wins", "ties", "losses"] : ["p", "W/T/L"];
        Column[] columns =
        [
            new("Dataset", IsText: true),
            new("Ranker", IsText: true),
            .. metrics.SelectMany(metric => tests
                .Select(title => new Column(title, asData ? metric.Label : null) { IsDetail = true })
                .Prepend(new Column(metric.Label))),
            new("ms/doc"),
            new("ms/query") { IsDetail = true },
        ];
        var sections = Scope.Breakdown(datasets).SelectMany(scope => families.Select(family => Section(scope, family)));
        return new ResultTable(columns, [.. sections], $"{Legend} W/T/L: queries won, tied and lost.");

        List<TableCell[]> Section(Scope scope, RankerComparison family)
        {
            var figures = metrics.Select(metric => family.Figures(scope, metric)).ToList();
            return [.. family.Rankers.Select((ranker, i) => (TableCell[])
            [
                scope.Name,
                ranker.Name,
                .. figures.Select(column => column[i]).SelectMany(one => Tested(one.Test).Prepend(Fraction(one))),
                Milliseconds(scope.MsPerDocument(ranker)),
                Milliseconds(scope.MsPerQuery(ranker)),
            ])];
        }

        IEnumerable<TableCell> Tested(PairedTest? test) => test switch
        {
            null => tests.Select(_ => new TableCell("")),
            _ when asData => [$"{test.P:G4}", $"{test.Wins}", $"{test.Ties}", $"{test.Losses}"],
            _ => [test.P < 0.001 ? "<.001" : $"{test.P:F3}", $"{test.Wins}/{test.Ties}/{test.Losses}"],
        };
    }

    /// <summary>The paper's results table: each benchmark's macro-average, in per cent.</summary>
    public ResultTable Results(IReadOnlyList<Dataset> datasets) => Wide([.. BySuite(datasets)]);

    /// <summary>The paper's seed ablation: the held-out results, then fitness on the seen and the held-out.</summary>
    public ResultTable Ablation(
        IReadOnlyList<Dataset> seen, IReadOnlyList<Dataset> heldOut, IReadOnlyList<(Metric, double)> objective)
    {
        return Wide([.. BySuite(heldOut), Fitness(new Scope("Seen", seen)), Fitness(new Scope("Unseen", heldOut))]);

        FigureColumn Fitness(Scope scope) => new(
            new Column($"{scope.Name} ({scope.Datasets.Count})", "Fitness"),
            family => family.Fitness(scope, objective));
    }

    /// <summary>The paper's latency table: means over datasets, with the lowest two set off.</summary>
    public ResultTable Latency(IReadOnlyList<Dataset> datasets)
    {
        var all = new Scope("", datasets);
        var sections = families.Select(family =>
            Rows(family, [Ranked(family, all.MsPerDocument), Ranked(family, all.MsPerQuery)]));
        return new ResultTable([Method, new("Indexing (ms/doc)"), new("Query (ms/query)")], [.. sections]);

        static TableCell[] Ranked(RankerComparison family, Func<RankerScores, double> time)
        {
            var times = family.Rankers.Select(time).ToList();
            return [.. times.Select(ms => new TableCell(Milliseconds(ms), times.Count(other => other < ms) switch
            {
                0 => Emphasis.Best,
                1 => Emphasis.SecondBest,
                _ => Emphasis.None,
            }))];
        }
    }

    /// <summary>Three significant digits, never in exponent form.</summary>
    public static string Milliseconds(double ms) => ms.ToString(
        $"F{(ms > 0 ? Math.Clamp(2 - (int)Math.Floor(Math.Log10(ms)), 0, 8) : 0)}",
        System.Globalization.CultureInfo.InvariantCulture);

    IEnumerable<FigureColumn> BySuite(IReadOnlyList<Dataset> datasets) =>
        from suite in Scope.Suites(datasets)
        from metric in metrics
        select new FigureColumn(new Column(metric.Label, suite.Name), family => family.Figures(suite, metric));

    ResultTable Wide(List<FigureColumn> columns) => new(
        [Method, .. columns.Select(column => column.Heading)],
        [.. families.Select(family => Rows(family, [.. columns.Select(one => Percentages(one.Figures(family)))]))],
        Legend);

    static TableCell Fraction(Figure figure) => Cell(figure, $"{figure.Value:F4}");

    static TableCell[] Percentages(Figure[] figures) => [.. figures.Select(one => Cell(one, $"{100 * one.Value:F2}"))];

    static List<TableCell[]> Rows(RankerComparison family, TableCell[][] columns) =>
        [.. family.Rankers.Select((ranker, i) => columns.Select(column => column[i]).Prepend(ranker.Name).ToArray())];

    static TableCell Cell(Figure figure, string text) => new(
        text,
        figure.IsBest ? Emphasis.Best : Emphasis.None,
        !figure.IsSignificant ? "" : figure.Test!.MeanDifference > 0 ? TableCell.Better : TableCell.Worse);
}
