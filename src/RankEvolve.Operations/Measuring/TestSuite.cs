using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Trials;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Operations.Measuring;

/// <summary>What <c>evaluate</c> and <c>compare</c> measure, on what, and where. It owns the workers.</summary>
sealed record TestSuite(
    IReadOnlyList<Dataset> Seen,
    IReadOnlyList<Dataset> HeldOut,
    IReadOnlyList<Metric> Metrics,
    Objective Objective,
    RankerJudgments Judgments,
    IRankingService Service) : IAsyncDisposable
{
    public IReadOnlyList<Dataset> Datasets { get; } = [.. Seen.Concat(HeldOut).DistinctBy(dataset => dataset.Name)];

    public Evaluator Evaluator { get; } = new(Service);

    public List<Scope> EachDataset => Scope.Breakdown(Datasets)[..Datasets.Count];

    public List<Scope> Averages => Scope.Breakdown(Datasets)[Datasets.Count..];

    /// <summary>Deep enough for the chosen metrics, and for the two that JSON output always has.</summary>
    public int Depth => Math.Max(DatasetScore.DepthFor(Metrics), Objective.Depth);

    public static async Task<TestSuite> OpenAsync(
        Setup setup, IReadOnlyList<Metric> metrics, Caller caller, CancellationToken cancellation)
    {
        var settings = setup.Settings(caller.Warn);
        var loader = caller.Loader(settings);

        // The workers start while the datasets load.
        var service = await caller.ConnectAsync(settings.Limits.ForWorker(), cancellation);
        try
        {
            var namesOnlySeen = setup is { Datasets: [_, ..], HeldOut: [] };
            var seen = await loader.LoadAsync(Setup.RequiredDatasets(settings), cancellation);
            var heldOut = await loader.LoadAsync(namesOnlySeen ? [] : settings.HeldOut, cancellation);
            RequireDistinctNames(seen, heldOut);
            var judgments = await setup.JudgmentsAsync(settings, caller, cancellation);
            return new TestSuite(seen, heldOut, metrics, new Objective(settings), judgments, service);
        }
        catch
        {
            await service.DisposeAsync();
            throw;
        }
    }

    /// <summary>What puts these at a disadvantage: gaps in run files, and evidence that a ranker lacks.</summary>
    /// <exception cref="InputException">One is a run on other data.</exception>
    public List<Notice> GapsIn(IEnumerable<RankerChoice> choices) =>
        [.. choices.SelectMany(choice => choice.Gaps(Datasets)).Distinct()];

    public async Task<RankerScores> ScoreAsync(RankerChoice choice, int depth, CancellationToken cancellation) =>
        new(choice.Name, await Evaluator.EvaluateAsync(choice, Judgments.Teach(choice, Datasets), depth, cancellation));

    public ValueTask DisposeAsync() => Service.DisposeAsync();

    // Results are found by name, so one name for two datasets would show the seen one's figures as held out.
    static void RequireDistinctNames(IReadOnlyList<Dataset> seen, IReadOnlyList<Dataset> heldOut)
    {
        if (heldOut.FirstOrDefault(one => seen.Any(other => other.Name == one.Name && !Same(one, other))) is { } twin)
        {
            throw new InputException(
                $"A seen and a held-out dataset are both called {twin.Name}. Give one a name in a configuration.");
        }

        static bool Same(Dataset one, Dataset other) => Content(one).SequenceEqual(Content(other));

        static IEnumerable<string> Content(Dataset dataset) => dataset.Parts.SelectMany(part =>
            part.Queries.Select(query => query.Fingerprint).Prepend($"{part.Index.Count} {part.Index.WordCount}"));
    }
}
