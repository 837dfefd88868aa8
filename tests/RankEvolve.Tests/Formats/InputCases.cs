using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Settings;
using RankEvolve.Tests.Datasets;

namespace RankEvolve.Tests.Formats;

/// <summary>
/// Scores folders that hold a dataset and a case.json, with one worker for them all. "args" is a command, and "expect"
/// is its result on a clean copy. An error with the words of "or_stop", or a warning with those of "or_say", also does.
/// The configuration that pins a reading must give the same result. With "offers", so must one that the error
/// prints, once its blanks have the values of "fill_in".
/// </summary>
public sealed class InputCases : IAsyncDisposable
{
    readonly LocalWorker worker = new(WorkerLimits.Of(600));
    readonly CompiledRanker bm25 = RankerCompiler.Compile(RankerChoice.Parse("bm25").Members[0].Code);

    public static string Root { get; } =
        Path.Combine(TestData.Repository, "tests", "RankEvolve.Tests", "Formats", "Inputs");

    public async Task CheckAsync(string folder)
    {
        var wanted = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "case.json")))!;
        var command = (string)wanted["args"]!;
        if (command.StartsWith("search", StringComparison.Ordinal))
        {
            await CheckSearchAsync(folder, command, wanted["expect"]!);
            return;
        }

        using var loading = new Loading();
        var specs = Specs(folder, command.Split(' '));
        IReadOnlyList<Dataset> datasets;
        try
        {
            datasets = await loading.Loader().LoadAsync(specs, default);
        }
        catch (InputException error) when (Says(wanted["or_stop"], error.Message))
        {
            await FollowAdviceAsync(loading, error, wanted);
            return;
        }
        var warnings = string.Join('\n', loading.Warnings);
        if (Says(wanted["or_say"], warnings))
            return;

        await CheckFiguresAsync(datasets, wanted["expect"], warnings);

        var pinned = PinnedConfiguration.Of([PinnedConfiguration.Pin(specs[0], datasets[0].Parts[0].Source!.Plans)]);
        specs = ConfigFile.Load(loading.Folder.Write("pinned.yaml", pinned), Assert.Fail).Datasets;
        await CheckFiguresAsync(await loading.Loader().LoadAsync(specs, default), wanted["expect"], pinned);
    }

    public ValueTask DisposeAsync() => worker.DisposeAsync();

    /// <summary>Each offered configuration gets past the refusal, and one gives the clean copy's figures.</summary>
    async Task FollowAdviceAsync(Loading loading, InputException refusal, JsonNode wanted)
    {
        var offered = refusal.Message.Split("\n\n").Skip(1).ToList();
        Assert.True(offered.Count > 0 || wanted["offers"] is null, refusal.Message);
        var outcomes = new List<Dictionary<string, double>>();
        var fills = new Queue<string>(wanted["fill_in"]?.AsArray().Select(one => $"{one}") ?? []);
        foreach (var text in offered.Where(text => fills.Count > 0 || !text.Contains(Remedy.Blank)))
        {
            var filled = Regex.Replace(text, Remedy.Blank, _ => fills.Dequeue());
            var specs = ConfigFile.Load(loading.Folder.Write("run.yaml", filled), Assert.Fail).Datasets;
            try
            {
                outcomes.Add(await FiguresAsync(await loading.Loader().LoadAsync(specs, default)));
            }
            catch (InputException next)
            {
                Assert.NotEqual(refusal.Message.Split('\n')[0], next.Message.Split('\n')[0]);
            }
        }
        Assert.True(
            outcomes.Exists(figures => AreAs(wanted["expect"], figures)) || wanted["offers"] is null,
            $"{string.Join("; ", outcomes.Select(figures => string.Join(' ', figures)))} after {refusal.Message}");
    }

    async Task CheckFiguresAsync(IReadOnlyList<Dataset> datasets, JsonNode? expected, string context)
    {
        var figures = await FiguresAsync(datasets);
        Assert.True(
            AreAs(expected, figures),
            $"{string.Join(' ', figures)} instead of {expected?.ToJsonString() ?? "an error"}. {context}");
    }

    static bool AreAs(JsonNode? expected, Dictionary<string, double> figures) =>
        expected?.AsObject().All(one => Math.Abs(figures[one.Key] - (double)one.Value!) < 0.0005) == true;

    async Task<Dictionary<string, double>> FiguresAsync(IReadOnlyList<Dataset> datasets)
    {
        var score = Assert.Single(await new Evaluator(worker).EvaluateAsync(bm25, datasets, 100, default));
        return new Dictionary<string, double>
        {
            ["queries"] = score.Queries,
            ["ndcg@10"] = score.Mean(Metric.Ndcg10),
            ["recall@100"] = score.Mean(Metric.Recall100),
        };
    }

    static IReadOnlyList<DatasetSpec> Specs(string folder, string[] command) => command[2] == "--config"
        ? ConfigFile.Load(Path.Combine(folder, command[3]), Assert.Fail).Datasets
        : [new DatasetSpec { Source = command[3] }.Anchor(folder)];

    static bool Says(JsonNode? words, string message) =>
        words?.AsArray().All(word => message.Contains((string)word!, StringComparison.OrdinalIgnoreCase)) == true;

    static async Task CheckSearchAsync(string folder, string command, JsonNode expected)
    {
        var parts = command.Split('"', StringSplitOptions.TrimEntries);
        string[] arguments = [.. parts[0].Split(' '), parts[1], .. parts[2].Split(' ')];
        var hit = (await Tool.FinishAsync(Tool.Start(arguments, folder: folder))).Json["hits"]![0]!;
        Assert.Equal((string?)expected["first"], (string?)hit["id"]);
        Assert.Equal((string?)expected["title"], (string?)hit["title"]);
    }
}
