using System.CommandLine;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Cli.Commands;

/// <summary>What <c>evaluate</c> and <c>compare</c> measure, and on what: their flags over a configuration.</summary>
sealed record TestSuite(
    IReadOnlyList<Dataset> Seen, IReadOnlyList<Dataset> HeldOut, IReadOnlyList<Metric> Metrics, Objective Objective)
{
    static readonly Option<string> MetricNames = MetricsOption.Create("ndcg@10,recall@100");

    static readonly Option<string[]> HeldOutNames =
        CommonOptions.List("--held-out", "More datasets. The ablation layout shows them apart.");

    static readonly Option<string?> Config = new("--config")
    {
        Description = "Take the datasets, objective, protocol and language from a configuration.",
        HelpName = "file",
    };

    public IReadOnlyList<Dataset> Datasets { get; } = [.. Seen.Concat(HeldOut).DistinctBy(dataset => dataset.Name)];

    /// <summary>Deep enough for the chosen metrics, and for the two that JSON output always has.</summary>
    public int Depth => Math.Max(DatasetScore.DepthFor(Metrics), Objective.Depth);

    public static void AddOptions(Command command, bool heldOut)
    {
        command.Add(CommonOptions.Datasets);
        command.Add(CommonOptions.Fields);
        command.Add(CommonOptions.Attributes);
        if (heldOut)
            command.Add(HeldOutNames);
        foreach (var option in (Option[])[Config, MetricNames, CommonOptions.Protocol, CommonOptions.Language])
            command.Add(option);
        WorkerOptions.AddTo(command);
        command.Add(CommonOptions.Json);
    }

    public static async Task<TestSuite> LoadAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var metrics = MetricsOption.Parse(parsed.GetRequiredValue(MetricNames));
        var settings = CommonOptions.Settings(parsed.GetValue(Config));
        var seen = DatasetFlags.Required(parsed, settings);
        var heldOut = CommonOptions.Specs(parsed.GetValue(HeldOutNames));
        if (heldOut.Count == 0 && parsed.GetValue(CommonOptions.Datasets) is not [_, ..])
            heldOut = settings.HeldOut;
        heldOut = DatasetFlags.WithColumns(parsed, heldOut);

        var loader = DatasetFlags.Loader(parsed, settings);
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
