using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace RankEvolve.Evaluation.Metrics;

/// <summary>A two-sided paired t-test over queries. Differences are <c>other - baseline</c>.</summary>
/// <remarks><see cref="Low"/> and <see cref="High"/> bound the 95% confidence interval of the mean.</remarks>
sealed record PairedTest(double MeanDifference, double Low, double High, double P, int Wins, int Ties, int Losses)
{
    public const double Alpha = 0.05;

    // Equal metric values may differ by rounding when they were summed in another order.
    const double Rounding = 1e-12;

    // A 95% interval reaches this many standard errors each way, and a little further on few queries.
    const double ErrorsInMargin = 1.96;

    public int Count => Wins + Ties + Losses;

    public double StandardError => (High - MeanDifference) / ErrorsInMargin;

    /// <summary>
    /// With <paramref name="weights"/>, tests the weighted mean: giving each query 1 / (its dataset's query count)
    /// tests a macro-average. The variance is then the linearised one of a weighted mean, and the degrees of freedom
    /// come from Kish's effective sample size; with equal weights both are Student's.
    /// Fewer than two queries show nothing: p is 1 and the interval is all that a metric can differ by, -1 to 1.
    /// </summary>
    public static PairedTest Of(
        ReadOnlySpan<double> baseline, ReadOnlySpan<double> other, ReadOnlySpan<double> weights = default)
    {
        var count = baseline.Length;
        if (other.Length != count || (!weights.IsEmpty && weights.Length != count))
            throw new ArgumentException("A paired test needs one value a query on each side.");

        var pairs = new (double Difference, double Weight)[count];
        for (var i = 0; i < count; i++)
        {
            var difference = other[i] - baseline[i];
            pairs[i] = (Math.Abs(difference) < Rounding ? 0 : difference, weights.IsEmpty ? 1 : weights[i]);
        }
        var wins = pairs.Count(pair => pair.Difference > 0);
        var losses = pairs.Count(pair => pair.Difference < 0);
        var (mean, low, high, p) = Estimate([.. pairs.Where(pair => pair.Weight > 0)]);
        return new PairedTest(mean, low, high, p, wins, count - wins - losses, losses);
    }

    /// <summary>
    /// The test over groups of queries that are not independent. A group has its members' whole weight and their
    /// weighted mean, so the mean difference is that of the queries, and the counts are of groups.
    /// </summary>
    public static PairedTest OfGroups(double[] baseline, double[] other, double[] weights, int[] groups)
    {
        var members = Enumerable.Range(0, groups.Length).GroupBy(query => groups[query]).ToList();
        double[] totals = [.. members.Select(group => group.Sum(query => weights[query]))];
        return Of(Means(baseline), Means(other), totals);

        double[] Means(double[] values) =>
            [.. members.Select((group, g) => group.Sum(query => weights[query] / totals[g] * values[query]))];
    }

    /// <summary>Holm's step-down adjustment of a family of p-values, in the order given.</summary>
    public static double[] Holm(IReadOnlyList<double> p)
    {
        var adjusted = new double[p.Count];
        var (remaining, floor) = (p.Count, 0.0);
        foreach (var i in Enumerable.Range(0, p.Count).OrderBy(i => p[i]))
            adjusted[i] = floor = Math.Clamp(p[i] * remaining--, floor, 1);
        return adjusted;
    }

    static (double Mean, double Low, double High, double P) Estimate((double Difference, double Weight)[] pairs)
    {
        var total = pairs.Sum(pair => pair.Weight);
        var mean = pairs.Sum(pair => pair.Weight * pair.Difference / total);
        if (pairs.Length < 2)
            return (mean, -1, 1, 1);

        var squares = pairs.Sum(pair => Math.Pow(pair.Weight * (pair.Difference - mean), 2));
        var error = Math.Sqrt(squares * pairs.Length / (pairs.Length - 1)) / total;
        if (error < Rounding)
            return (mean, mean, mean, mean == 0 ? 1 : 0);

        var freedom = Math.Max(1, total * total / pairs.Sum(pair => pair.Weight * pair.Weight) - 1);
        var t = mean / error;
        var margin = error * StudentT.InvCDF(0, 1, freedom, 1 - Alpha / 2);
        var p = SpecialFunctions.BetaRegularized(freedom / 2, 0.5, freedom / (freedom + t * t));
        return (mean, mean - margin, mean + margin, p);
    }
}
