using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>
/// Ranks the training queries in heats, and stops a child once it is clearly behind its parent. The heats are fixed, so
/// the result owes nothing to timing. Safe for any thread.
/// </summary>
sealed class Race
{
    const int ManyCollections = 6, FewestToSample = 50;

    // Where each heat ends, as a share of the collections.
    static readonly double[] Ends = [0.15, 0.3, 0.55, 1];

    readonly Evaluator evaluator;
    readonly Objective objective;
    readonly IReadOnlyList<Dataset> training;
    readonly List<Slice[]> heats;
    readonly double[] shares;

    Race(Evaluator evaluator, Objective objective, IReadOnlyList<Dataset> training, RunSettings settings)
    {
        (this.evaluator, this.objective, this.training) = (evaluator, objective, training);
        shares = objective.MeritShares(training);
        var parts = training.SelectMany(dataset => dataset.Parts).ToList();

        // A ranker is constructed anew for each slice, so where there are many collections, none is cut in two.
        var slices =
            parts.Select((part, at) => (Part: part, Start: parts[..at].Sum(one => one.Queries.Count))).ToList();
        if (parts.Count >= ManyCollections)
        {
            var order = Seeded.Random(settings.RandomSeed, "race").Sample(slices, slices.Count);
            int[] ends = [0, .. Ends.Select(end => (int)Math.Ceiling(end * slices.Count))];
            heats = [.. ends.Zip(ends.Skip(1), (from, to) => Slices(order[from..to], _ => ..))];
        }
        else
        {
            heats = [Slices(slices, count => ..Sample(count)), Slices(slices, count => Sample(count)..)];
        }
        heats.RemoveAll(heat => heat.Length == 0);

        static int Sample(int queries) => queries < FewestToSample ? 0 : Math.Min(queries / 4, 200);
    }

    /// <summary>Null unless the settings ask for racing.</summary>
    public static Race? For(Evaluator evaluator, IReadOnlyList<Dataset> training, RunSettings settings)
    {
        // Where time or size has a price, worse metrics do not mean a worse program.
        var objective = new Objective(settings);
        var hasPrices = objective.UsesTime || settings.Objective.ComplexityPenalty > 0;
        var races = settings.Search.EarlyRejection == true && !hasPrices;
        return races ? new(evaluator, objective, training, settings) : null;
    }

    /// <param name="ranker">The child.</param>
    /// <param name="parent">Its parent's values.</param>
    /// <param name="seed">Those of the seed that both descend from.</param>
    /// <param name="cancellation">Stops the ranker.</param>
    /// <returns>Its rankings, or else why it was stopped.</returns>
    public async Task<(IReadOnlyList<DatasetScore>? Scores, string Reason)> RunAsync(
        CompiledRanker ranker, QueryValues parent, QueryValues seed, CancellationToken cancellation)
    {
        List<(Slice Slice, PartScore Score)> run = [];
        foreach (var heat in heats)
        {
            // A tie is no loss: the queries on which the child gains may be yet to come.
            if (run.Count > 0 && Against(run, parent, seed) is { High: < 0 } test)
                return (null, $"{test.MeanDifference.Signed()} in merit against its parent on {test.Count} queries");
            var dataset = training[0] with { Parts = [.. heat.Select(slice => slice.Queries)] };
            var scores = await evaluator.EvaluateAsync(ranker, [dataset], objective.Depth, cancellation);
            run.AddRange(heat.Zip(scores[0].Parts));
        }
        return ([.. training.Select(dataset => new DatasetScore(dataset, [.. dataset.Parts.Select(Joined)]))], "");

        PartScore Joined(TestCollection part) =>
            PartScore.Join(run.Where(one => ReferenceEquals(one.Slice.Whole, part)).Select(one => one.Score));
    }

    static Slice[] Slices(IEnumerable<(TestCollection Part, int Start)> parts, Func<int, Range> range) =>
    [
        .. from one in parts
           let taken = range(one.Part.Queries.Count)
           let places = Enumerable.Range(one.Start, one.Part.Queries.Count).Take(taken).ToArray()
           where places.Length > 0
           select new Slice(one.Part, one.Part with { Queries = [.. one.Part.Queries.Take(taken)] }, places),
    ];

    PairedTest Against(List<(Slice Slice, PartScore Score)> run, QueryValues parent, QueryValues seed)
    {
        int[] places = [.. run.SelectMany(one => one.Slice.Places)];
        seed = seed.At(places);
        return PairedTest.Of(
            objective.MeritPerQuery(parent.At(places), seed),
            objective.MeritPerQuery(objective.ValuesOf(run.Select(one => one.Score)), seed),
            Array.ConvertAll(places, place => shares[place]));
    }

    /// <summary>Some queries of one collection, with their places among all the training queries.</summary>
    sealed record Slice(TestCollection Whole, TestCollection Queries, int[] Places);
}
