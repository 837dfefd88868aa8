using MathNet.Numerics.Statistics;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>What a shipped ranker did on a server.</summary>
/// <param name="Ours">Its rankings here.</param>
/// <param name="Theirs">Its rankings there, measured in the same way.</param>
/// <param name="Milliseconds">Each query's round trip, one at a time.</param>
sealed record Verification(DatasetScore Ours, DatasetScore Theirs, IReadOnlyList<double> Milliseconds)
{
    /// <summary>How far the server's fitness may be from ours before a user should hear of it.</summary>
    public const double Tolerance = 0.003;

    public static readonly int Depth = DatasetScore.DepthFor(Metric.Fitness.Select(term => term.Metric));

    /// <summary>Its rankings there when a hit needs a whole word. Null if it matches nothing else anyway.</summary>
    public DatasetScore? WholeWords { get; init; }

    public double Difference => Fitness(Theirs) - Fitness(Ours);

    public static double Fitness(DatasetScore score) =>
        Metric.Fitness.Sum(term => term.Weight * score.Mean(term.Metric));

    public double Latency(int percentile) => Milliseconds.Percentile(percentile);

    /// <summary>Loads each part of the dataset into an index of its own.</summary>
    /// <exception cref="ServerException">The server failed or refused.</exception>
    public static async Task<Verification> RunAsync(
        OpenSearchServer server, CompiledRanker ranker, DatasetScore ours, Action<string> warn,
        CancellationToken cancellation)
    {
        List<ServerRun> partial = [], whole = [];
        foreach (var part in ours.Dataset.Parts)
        {
            var bundle = new PlainBundle(ranker, DocumentLayout.Of(part));
            await using var trial = new TrialIndex(server, warn);
            await trial.FillAsync(bundle.Index, bundle.Stored(part.Documents), cancellation);
            partial.Add(await ServerRun.OfAsync(trial.Index, bundle.PartialRequest, part, cancellation));
            if (bundle.Plan.HasPartialWords)
                whole.Add(await ServerRun.OfAsync(trial.Index, bundle.Request, part, cancellation));
        }
        return new(ours, Joined(partial), [.. partial.SelectMany(run => run.Milliseconds)])
        {
            WholeWords = whole.Count > 0 ? Joined(whole) : null,
        };

        DatasetScore Joined(List<ServerRun> runs) => ours with { Parts = runs.ConvertAll(run => run.Score) };
    }
}
