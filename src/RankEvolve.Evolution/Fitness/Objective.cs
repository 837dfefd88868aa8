using System.Globalization;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Fitness;

/// <summary>What a run maximises: quality, a weighted mix of metrics over datasets, less any penalties.</summary>
sealed class Objective
{
    // Past the latency limit a program loses this, and as much again for each doubling. It then ranks below the
    // programs within the limit, and the search can still find its way to them from a seed that is too slow.
    const double OverLimitPenalty = 0.1;

    const int SmoothingSteps = 4;

    readonly ObjectiveSettings settings;
    readonly (Metric Metric, double Weight)[] mix;

    public Objective(ObjectiveSettings settings)
        : this(settings, settings.Metrics.Select(m => (Metric.Parse(m.Key), m.Value)))
    {
    }

    Objective(ObjectiveSettings settings, IEnumerable<(Metric, double)> mix) =>
        (this.settings, this.mix) = (settings, [.. mix]);

    /// <summary>Deep enough for the objective, and for the two metrics that are always reported.</summary>
    public int Depth => DatasetScore.DepthFor([Metric.Recall100, .. mix.Select(m => m.Metric)]);

    public bool UsesTime => settings.LatencyLimit is not null || settings.LatencyPenalty > 0;

    /// <summary>Each query's share of the objective, in the order of the datasets' parts.</summary>
    public static double[] QueryWeights(IEnumerable<Dataset> datasets) =>
    [
        .. from dataset in datasets
           from part in dataset.Parts
           from query in part.Queries
           select dataset.Weight / dataset.Parts.Count / part.Queries.Count,
    ];

    /// <summary>The same, but that each recall is the mean of those at even steps up to its cutoff.</summary>
    public Objective Smoothed() => new(
        settings,
        from m in mix
        let steps = m.Metric is { Kind: MetricKind.Recall, Cutoff: >= SmoothingSteps } ? SmoothingSteps : 1
        from step in Enumerable.Range(1, steps)
        select (m.Metric with { Cutoff = (int?)((long?)m.Metric.Cutoff * step / steps) }, m.Weight / steps));

    public double[] PerQuery(IEnumerable<DatasetScore> scores) =>
        [.. scores.SelectMany(score => score.Parts).SelectMany(PerQuery)];

    public double[] PerQuery(PartScore part)
    {
        var values = new double[part.Collection.Queries.Count];
        foreach (var (metric, weight) in mix)
        {
            var measured = part.Values(metric);
            for (var query = 0; query < values.Length; query++)
                values[query] += weight * measured[query];
        }
        return values;
    }

    public double Quality(DatasetScore score) => mix.Sum(m => m.Weight * score.Mean(m.Metric));

    public double Quality(IReadOnlyList<DatasetScore> scores) =>
        scores.Sum(score => score.Dataset.Weight * Quality(score)) / scores.Sum(score => score.Dataset.Weight);

    /// <param name="quality">From <see cref="Quality(IReadOnlyList{DatasetScore})"/>.</param>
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

    public bool IsFastEnough(double slowdown) => settings.LatencyLimit is not { } limit || slowdown <= limit;

    public override string ToString()
    {
        var text = string.Join(
            " + ", mix.Select(m => string.Create(CultureInfo.InvariantCulture, $"{m.Weight} × {m.Metric.Name}")));
        if (settings.ComplexityPenalty > 0)
            text += $", less {settings.ComplexityPenalty} for each 1,000 tokens of code";
        if (settings.LatencyPenalty > 0)
            text += $", less {settings.LatencyPenalty} for each doubling of the seed's query time";
        if (settings.LatencyLimit is { } limit)
            text += $", within {limit} × the seed's query time";
        return text;
    }
}
