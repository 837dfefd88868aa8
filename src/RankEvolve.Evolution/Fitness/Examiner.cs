using System.IO.Hashing;
using System.Runtime.InteropServices;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Fitness;

/// <summary>Measures programs on the training queries, which are all that it is given. Safe for any thread.</summary>
sealed class Examiner(Evaluator evaluator, Objective objective, IReadOnlyList<Dataset> training, RunSettings settings)
{
    // With fewer queries in a collection, a sample would save little and tell less.
    const int FewestToSample = 50;

    readonly IReadOnlyList<Dataset> sample =
        QuerySplit.Select(training, queries =>
            queries.Take(settings.Search.EarlyRejection ? SampleSize(queries.Count) : 0));

    public SteadyQuality Steady { get; } = new(objective, settings.Search);

    /// <summary>The steady quality of each query.</summary>
    public async Task<double[]> PerQueryAsync(CompiledRanker ranker, CancellationToken cancellation) =>
        Steady.PerQuery(await evaluator.EvaluateAsync(ranker, training, objective.Depth, cancellation));

    /// <summary>Losses are counted against the baseline, which is from <see cref="PerQueryAsync"/>.</summary>
    public async Task<Measurement> MeasureAsync(
        CompiledRanker ranker, CancellationToken cancellation, double[]? baseline = null)
    {
        var scores = await evaluator.EvaluateAsync(ranker, training, objective.Depth, cancellation);
        var queryMs = scores.Sum(score => score.QueryMs);
        if (objective.UsesTime)
        {
            // The first run also pays for compiling to machine code and for any channel that is new.
            var again = await evaluator.EvaluateAsync(ranker, training, objective.Depth, cancellation);
            queryMs = Math.Min(queryMs, again.Sum(score => score.QueryMs));
        }

        var hash = HashOf(scores);
        var sampled = sample.Count == 0 ? [] : scores.SelectMany(score => score.Parts)
            .SelectMany(part => objective.PerQuery(part).Take(SampleSize(part.Collection.Queries.Count)))
            .Select(value => (float)value);
        var quality = objective.Quality(scores);
        return new Measurement(
            quality, queryMs, hash, DatasetResult.Of(scores, objective), [.. sampled],
            Miss.Find(scores, objective, settings.Prompt.FailingQueries, Seeded.Random(settings.RandomSeed, hash)))
        {
            Loss = baseline is null ? 0 : LossOf(Steady.PerQuery(scores), baseline),
            Steadying = Steady.Of(scores) - quality,
        };
    }

    /// <summary>
    /// Why the program is clearly worse than its parent on a sample of queries, or null if it is not.
    /// </summary>
    public async Task<string?> ScreenAsync(CompiledRanker ranker, Measurement parent, CancellationToken cancellation)
    {
        // Under an objective that trades quality for time or size, worse quality does not mean a worse program.
        if (sample.Count == 0 || objective.UsesTime || settings.Objective.ComplexityPenalty > 0)
            return null;
        var scores = await evaluator.EvaluateAsync(ranker, sample, objective.Depth, cancellation);
        var test = PairedTest.Of(
            Array.ConvertAll(parent.Sample, value => (double)value),
            Array.ConvertAll(objective.PerQuery(scores), value => (double)(float)value),
            Objective.QueryWeights(sample));
        return test.High < 0 ? $"{test.MeanDifference.Signed()} against its parent on {test.Count} queries" : null;
    }

    double LossOf(double[] quality, double[] baseline)
    {
        var weights = Steady.QueryWeights(training);
        return weights.Select((weight, q) => weight * Math.Max(baseline[q] - quality[q], 0)).Sum() / weights.Sum();
    }

    static int SampleSize(int queries) => queries < FewestToSample ? 0 : Math.Min(queries / 4, 200);

    static string HashOf(IReadOnlyList<DatasetScore> scores)
    {
        var hash = new XxHash128();
        var docs = new List<int>();
        foreach (var hits in scores.SelectMany(score => score.Parts).SelectMany(part => part.Rankings.Hits))
        {
            docs.Clear();
            docs.Add(hits.Length);
            foreach (var hit in hits)
                docs.Add(hit.Doc);
            hash.Append(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(docs)));
        }
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
