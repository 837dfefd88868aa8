using System.CommandLine;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Cli.Commands;

/// <summary>What <c>evaluate</c> and <c>compare</c> measure, and on what: their flags over a configuration.</summary>
sealed record TestSuite(
    IReadOnlyList<Dataset> Seen, IReadOnlyList<Dataset> HeldOut, IReadOnlyList<Metric> Metrics, Objective Objective)
{
    static readonly Option<string> MetricNames = MetricsOption.Create("ndcg@10,recall@100");

    public IReadOnlyList<Dataset> Datasets { get; } = [.. Seen.Concat(HeldOut).DistinctBy(dataset => dataset.Name)];

    /// <summary>Deep enough for the chosen metrics, and for the two that JSON output always has.</summary>
    public int Depth => Math.Max(DatasetScore.DepthFor(Metrics), Objective.Depth);

    public static void AddOptions(Command command, bool heldOut)
    {
        command.Add(SetupOptions.Datasets);
        command.WithDataFlags();
        if (heldOut)
            command.Add(SetupOptions.HeldOut);
        foreach (var option in (Option[])[SetupOptions.Config, MetricNames, SetupOptions.Protocol])
            command.Add(option);
        WorkerOptions.AddTo(command);
        command.Add(CommonOptions.Json);
    }

    public static async Task<TestSuite> LoadAsync(ParseResult parsed, RunSettings settings, CancellationToken cancellation)
    {
        var metrics = MetricsOption.Parse(parsed.GetRequiredValue(MetricNames));
        var (setup, seen) = (SetupOptions.Read(parsed), Setup.RequiredDatasets(settings));
        var heldOut = setup is { Datasets: [_, ..], HeldOut: [] } ? [] : settings.HeldOut;
        var loader = parsed.Caller().Loader(settings);
        var (known, unseen) =
            (await loader.LoadAsync(seen, cancellation), await loader.LoadAsync(heldOut, cancellation));

        // Results are found by name, so one name for two datasets would show the seen one's figures as held out.
        if (unseen.FirstOrDefault(one => known.Any(other => other.Name == one.Name && !Same(one, other))) is { } twin)
        {
            throw new InputException(
                $"A seen and a held-out dataset are both called {twin.Name}. Give one a name in a configuration.");
        }
        return new TestSuite(known, unseen, metrics, new Objective(settings));

        static bool Same(Dataset one, Dataset other) => Content(one).SequenceEqual(Content(other));

        static IEnumerable<string> Content(Dataset dataset) => dataset.Parts.SelectMany(part =>
            part.Queries.Select(query => query.Fingerprint).Prepend($"{part.Index.Count} {part.Index.WordCount}"));
    }

    public async Task<RankerScores> ScoreAsync(
        Evaluator evaluator, RankerChoice choice, int depth, CancellationToken cancellation)
    {
        choice.Run?.Check(Datasets, "scored 0");
        return new RankerScores(choice.Name, await evaluator.EvaluateAsync(choice, Datasets, depth, cancellation));
    }
}
