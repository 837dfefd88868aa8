using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>How large a true gain must be for a paired t-test on some queries to find it four times in five.</summary>
/// <param name="Spread">The standard deviation of two rankers' differences in fitness on one query.</param>
sealed record DetectableGain(double Spread)
{
    const double Power = 0.8;
    const int MostRanked = 300;

    // A few queries may well all tie, so with fewer than this the spread is taken to be no less than is usual.
    const int FewestToMeasure = 30;
    const double UsualSpread = 0.1;

    /// <summary>Takes the spread from two built-in rankers, which differ as much as a seed and a winner may.</summary>
    public static async Task<DetectableGain> MeasureAsync(
        Evaluator evaluator, IReadOnlyList<Dataset> datasets, CancellationToken cancellation)
    {
        Dataset[] sample = [.. datasets.Select(dataset => dataset with { Parts = [.. dataset.Parts.Select(Some)] })];
        return Of([.. (await FitnessAsync("bm25")).Zip(await FitnessAsync("bm25-star"), (one, other) => other - one)]);

        static TestCollection Some(TestCollection part) => part with
        {
            Queries = [.. part.Queries.OrderBy(query => query.Fingerprint, StringComparer.Ordinal).Take(MostRanked)],
        };

        async Task<IEnumerable<double>> FitnessAsync(string ranker)
        {
            var depth = DatasetScore.DepthFor(Metric.Fitness.Select(term => term.Metric));
            var scores = await evaluator.EvaluateAsync(RankerChoice.Parse(ranker), sample, depth, cancellation);
            return from part in scores.SelectMany(score => score.Parts)
                   from query in Enumerable.Range(0, part.Collection.Queries.Count)
                   select Metric.Fitness.Sum(term => term.Weight * part.Values(term.Metric)[query]);
        }
    }

    /// <summary>Takes the spread from the width of a test's interval.</summary>
    public static DetectableGain SeenIn(PairedTest test) => new((test.High - test.MeanDifference)
        * Math.Sqrt(test.Count) / StudentT.InvCDF(0, 1, test.Count - 1, 1 - PairedTest.Alpha / 2));

    static DetectableGain Of(List<double> differences) => new(differences.Count switch
    {
        < 2 => UsualSpread,
        < FewestToMeasure => Math.Max(UsualSpread, differences.StandardDeviation()),
        _ => differences.StandardDeviation() is > 0 and var measured ? measured : UsualSpread,
    });

    /// <summary>Null where no gain that fitness has room for would do.</summary>
    public double? On(int queries) => queries > 1
        && (StudentT.InvCDF(0, 1, queries - 1, 1 - PairedTest.Alpha / 2) + StudentT.InvCDF(0, 1, queries - 1, Power))
            * Spread / Math.Sqrt(queries) is < 1 and var gain
        ? gain
        : null;

    /// <summary>About how many queries it takes.</summary>
    public int QueriesFor(double gain) => 2 + (int)Math.Ceiling(Math.Min(1e9, Math.Pow(
        (Normal.InvCDF(0, 1, 1 - PairedTest.Alpha / 2) + Normal.InvCDF(0, 1, Power)) * Spread / gain, 2)));
}
