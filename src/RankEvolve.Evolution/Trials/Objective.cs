using System.Globalization;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Trials;

/// <summary>The two numbers of a program: its fitness, which a run maximises, and its merit, which selects.</summary>
sealed class Objective(ObjectiveSettings settings, SearchSettings search)
{
    // Past the latency limit a program loses this, and as much again for each doubling. It then ranks below the
    // programs within the limit, and the search can still find its way to them from a seed that is too slow.
    const double OverLimitPenalty = 0.1;

    const int SmoothingSteps = 4;

    public Objective(RunSettings run)
        : this(run.Objective, run.Search)
    {
    }

    public IReadOnlyList<(Metric Metric, double Weight)> Terms { get; } =
        [.. settings.Metrics.Select(term => (Metric.Parse(term.Key), term.Value))];

    /// <summary>Deep enough for the objective, and for the metrics that are always reported.</summary>
    public int Depth => DatasetScore.DepthFor([Metric.Recall100, .. Terms.Select(term => term.Metric)]);

    /// <summary>How many hits the objective itself reads.</summary>
    public int ReadDepth => DatasetScore.DepthFor(Terms.Select(term => term.Metric));

    public bool UsesTime => settings.LatencyLimit is not null || settings.LatencyPenalty > 0;

    // A document that moves from rank 101 to 100 is mostly luck, so recall is averaged up to its cutoff.
    IEnumerable<(Metric Metric, double Weight)> MeritTerms =>
        from term in Terms
        let steps = search.Smoothing && term.Metric is { Kind: MetricKind.Recall, Cutoff: >= SmoothingSteps }
            ? SmoothingSteps
            : 1
        from step in Enumerable.Range(1, steps)
        select (term.Metric with { Cutoff = (int?)((long?)term.Metric.Cutoff * step / steps) }, term.Weight / steps);

    /// <summary>All that fitness and merit are computed from.</summary>
    public QueryValues ValuesOf(IEnumerable<PartScore> parts) => QueryValues.Of(
        parts, Terms.Concat(MeritTerms).Select(term => term.Metric).Union([Metric.Ndcg10, Metric.Recall100]));

    public QueryValues ValuesOf(IEnumerable<DatasetScore> scores) => ValuesOf(scores.SelectMany(score => score.Parts));

    /// <summary>The gain in the metrics, with each dataset at its weight and repeats of a query counted once.</summary>
    public PairedTest Test(IReadOnlyList<Dataset> datasets, QueryValues baseline, QueryValues other) =>
        PairedTest.OfGroups(
            baseline.Blend(Terms), other.Blend(Terms), QueryGroups.Shares(datasets), QueryGroups.Of(datasets));

    /// <summary>The same on some of the queries. Null if the datasets have none of them.</summary>
    public PairedTest? Test(
        IReadOnlyList<Dataset> datasets, QueryValues baseline, QueryValues other, IReadOnlySet<JudgedQuery> some)
    {
        var queries = datasets.SelectMany(dataset => dataset.Parts).SelectMany(part => part.Queries);
        int[] places = [.. queries.Index().Where(query => some.Contains(query.Item)).Select(query => query.Index)];
        if (places.Length == 0)
            return null;
        var (shares, groups) = (QueryGroups.Shares(datasets), QueryGroups.Of(datasets));
        return PairedTest.OfGroups(Pick(baseline.Blend(Terms)), Pick(other.Blend(Terms)), Pick(shares), Pick(groups));

        T[] Pick<T>(T[] values) => Array.ConvertAll(places, place => values[place]);
    }

    /// <summary>The metrics alone, over the datasets by their weights.</summary>
    public double Quality(IReadOnlyList<DatasetScore> scores) =>
        scores.Sum(score => score.Dataset.Weight * Terms.Sum(term => term.Weight * score.Mean(term.Metric)))
        / scores.Sum(score => score.Dataset.Weight);

    /// <param name="quality">From <see cref="Quality"/>.</param>
    /// <param name="slowdown">Query time as a multiple of the first seed's.</param>
    /// <param name="size">Tokens of code.</param>
    public double Fitness(double quality, double slowdown, int size)
    {
        var fitness = quality - settings.ComplexityPenalty * size / 1000;
        if (settings.LatencyPenalty > 0)
            fitness -= settings.LatencyPenalty * Math.Log2(slowdown);
        if (!IsFastEnough(slowdown))
            fitness -= OverLimitPenalty * (1 + Math.Log2(slowdown / settings.LatencyLimit!.Value));
        return fitness;
    }

    /// <summary>A program's merit on each query: fitness, less the price of its growth and any corrections.</summary>
    /// <param name="program">Its penalties for size and time count on every query.</param>
    /// <param name="values">The program's.</param>
    /// <param name="seedSize">The size of the seed that it descends from.</param>
    /// <param name="seed">That seed's values on the same queries.</param>
    public double[] Merits(Scored program, QueryValues values, int seedSize, QueryValues seed)
    {
        var penalties = program.Measurement.Quality - program.Fitness;
        var growth = search.Parsimony * Math.Max(program.Size - seedSize, 0) / 1000;
        return Array.ConvertAll(MeritPerQuery(values, seed), value => value - penalties - growth);
    }

    public double[] MeritPerQuery(QueryValues values, QueryValues seed) =>
    [
        .. values.Blend(MeritTerms).Zip(
            seed.Blend(MeritTerms), (own, seeds) => own - search.RiskAversion * Math.Max(seeds - own, 0)),
    ];

    /// <summary>A small dataset is the easiest to overfit, so it has less say.</summary>
    public double[] MeritShares(IEnumerable<Dataset> datasets) => QueryGroups.Shares(datasets.Select(one => one with
    {
        Weight = one.Weight * Math.Pow(one.Parts.Sum(part => part.Queries.Count), search.Pooling),
    }));

    public bool IsFastEnough(double slowdown) => settings.LatencyLimit is not { } limit || slowdown <= limit;

    /// <summary>Whether it is far enough within the limit to stay there when it is timed again.</summary>
    public bool HasHeadroom(double slowdown) => IsFastEnough(1.1 * slowdown);

    public override string ToString()
    {
        var text = string.Join(
            " + ", Terms.Select(m => string.Create(CultureInfo.InvariantCulture, $"{m.Weight} × {m.Metric.Name}")));
        if (settings.ComplexityPenalty > 0)
            text += $", less {settings.ComplexityPenalty} for each 1,000 tokens of code";
        if (settings.LatencyPenalty > 0)
            text += $", less {settings.LatencyPenalty} for each doubling of the baseline's query time";
        if (settings.LatencyLimit is { } limit)
            text += $", within {limit} × the baseline's query time";
        return text;
    }
}
