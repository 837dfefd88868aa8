using OxyPlot;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Operations.Reports;

/// <summary>What the figures show, for one run or for several laid over each other.</summary>
sealed class Charts(IReadOnlyList<RunSnapshot> runs)
{
    static readonly OxyColor Grey = OxyColor.Parse("#8b93a3");

    static readonly OxyColor[] Palette =
    [
        .. "#3b7ded #e8820c #12a37f #d4549a #8f6bea #22aed1 #b59b12 #dd4b39".Split(' ').Select(OxyColor.Parse),
    ];

    public IEnumerable<Chart> All => Progress.Concat(TradeOffs);

    public Chart[] Progress =>
    [
        Fitness(),
        new("recall", "Recall@100 of the fittest program", "Step", "Recall@100", BestSoFar(RunSnapshot.Recall)),
        new("ndcg", "nDCG@10 of the fittest program", "Step", "nDCG@10", BestSoFar(RunSnapshot.Ndcg)),
    ];

    public Chart[] TradeOffs =>
    [
        TradeOff("latency", "ms a query", step => Math.Max(RunSnapshot.MsPerQuery(step), 1e-4)) with
        {
            Logarithmic = true,
        },
        TradeOff("size", "Tokens of code", step => step.Size),
    ];

    static OxyColor Colour(int run) => Palette[run % Palette.Length];

    Chart Fitness()
    {
        var chart = new Chart("fitness", "Fitness by step", "Step", "Fitness", BestSoFar(Value)) { Wide = true };
        return runs is not [var run] ? chart : chart with
        {
            Floor = Floor(Value),
            Layers =
            [
                new("Each program", Grey, Mark.FaintDots, Points(run.Programs, Position, Value)),
                .. chart.Layers,
                Winner(run, Position, Value),
            ],
        };

        static double Value(Scored step) => step.Fitness;
    }

    Chart TradeOff(string cost, string unit, Func<Scored, double> x)
    {
        Layer[] layers = runs is [var only]
            ?
            [
                new("Each program", Grey, Mark.FaintDots, Points(only.Programs, x, Quality)),
                new("Pareto front", Colour(0), Mark.Dots, Points(only.Front, x, Quality)),
                Winner(only, x, Quality),
            ]
            : [.. runs.Select((run, i) => new Layer(run.Name, Colour(i), Mark.Dots, Points(run.Front, x, Quality)))];
        return new($"pareto-{cost}", $"Quality against {cost}", unit, "Quality", layers) { Floor = Floor(Quality) };

        static double Quality(Scored step) => step.Measurement.Quality;
    }

    /// <summary>For each run, a staircase that steps wherever a new fittest program arrived.</summary>
    Layer[] BestSoFar(Func<Scored, double> y) =>
    [
        .. runs.Select((run, i) => new Layer(runs.Count > 1 ? run.Name : "Fittest so far", Colour(i), Mark.Line,
        [
            .. run.Records.SelectMany((record, n) => new DataPoint[]
            {
                new(Position(record), y(record)),
                new(n + 1 < run.Records.Count ? Position(run.Records[n + 1]) : Math.Max(run.StepCount, 1), y(record)),
            }),
        ])),
    ];

    /// <summary>Leaves as much room below the seed as the search has gained above it.</summary>
    double Floor(Func<Scored, double> y) => runs.Min(run =>
        Math.Min(y(run.Seed), y(run.Winner)) - Math.Max(Math.Abs(y(run.Winner) - y(run.Seed)), 0.01));

    static Layer Winner(RunSnapshot run, Func<Scored, double> x, Func<Scored, double> y) =>
        new(run.Verdict is null ? "Leader" : "Winner", Colour(1), Mark.Dots, Points([run.Winner], x, y));

    static double Position(Scored step) => Math.Max(step.Step, 0);

    static DataPoint[] Points(IEnumerable<Scored> steps, Func<Scored, double> x, Func<Scored, double> y) =>
        [.. steps.Select(step => new DataPoint(x(step), y(step)))];
}
