using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Settings;
using RankEvolve.Tests.Datasets;

namespace RankEvolve.Tests.Formats;

/// <summary>
/// Scores folders that hold a dataset and a case.json, with one worker for them all. "args" is a command, and "expect"
/// is its result on a clean copy. An error with the words of "or_stop", or a warning with those of "or_say", also does.
/// The configuration that pins a reading must give the same result.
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

    async Task CheckFiguresAsync(IReadOnlyList<Dataset> datasets, JsonNode? expected, string context)
    {
        var score = Assert.Single(await new Evaluator(worker).EvaluateAsync(bm25, datasets, 100, default));
        var figures = new Dictionary<string, double>
        {
            ["queries"] = score.Queries,
            ["ndcg@10"] = score.Mean(Metric.Ndcg10),
            ["recall@100"] = score.Mean(Metric.Recall100),
        };
        Assert.True(
            expected?.AsObject().All(one => Math.Abs(figures[one.Key] - (double)one.Value!) < 0.0005),
            $"{string.Join(' ', figures)} instead of {expected?.ToJsonString() ?? "an error"}. {context}");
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
