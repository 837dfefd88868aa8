using System.Text.Json.Nodes;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Tests.Compatibility;

/// <summary>
/// The runs here were written from shop/ by the release of format version 1, and one was killed at step 6 of 14. The
/// expected figures are those that it printed. Never remake them.
/// </summary>
public sealed class StoredRunTests : IDisposable
{
    readonly TempFolder folder = new();

    public StoredRunTests()
    {
        foreach (var file in Directory.GetFiles(Stored("shop")))
            folder.Write($"shop/{Path.GetFileName(file)}", File.ReadAllText(file));
        foreach (var run in new[] { "finished", "killed" })
        {
            folder.Write($"{run}/best.cs", File.ReadAllText(Stored($"run-1-{run}/best.txt")));
            File.Copy(Stored($"run-1-{run}/run.db"), folder[$"{run}/run.db"]);
        }
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("finished", 12, "fitness changes by +0.0010")]
    [InlineData("killed", 7, "The run stopped at step 6 of 14")]
    public async Task It_is_reported_and_exported_whole_and_its_file_does_not_change(string run, int rows, string says)
    {
        var before = File.ReadAllBytes(folder[$"{run}/run.db"]);

        Assert.Equal(0, (await RunAsync("report", run, "--jsonl", "steps.jsonl")).Status);
        var program = (await RunAsync("export", run, "--step", "4", "--json")).Json;
        var front = (await RunAsync("export", run, "--json")).Json;

        var steps = File.ReadLines(folder["steps.jsonl"]).Select(line => JsonNode.Parse(line)).ToList();
        Assert.Equal(rows, steps.Count);
        Assert.All(steps.Where(step => (int)step["step"] > 0), step =>
        {
            Assert.Contains("SEARCH", (string)step["replies"][0]["text"]);
            Assert.Contains("The current program", (string)step["prompt"]);
        });
        Assert.Equal((string)steps.Single(step => (int)step["step"] == 4)["code"], (string)program["code"]);
        Assert.Equal(steps.Max(step => (double?)step["quality"]), (double)front["front"][0]["quality"]);
        Assert.Contains(says, File.ReadAllText(folder[$"{run}/report.html"]));
        Assert.Equal(before, File.ReadAllBytes(folder[$"{run}/run.db"]));
    }

    [Fact]
    public async Task A_finished_run_keeps_its_winner_its_split_and_its_figures_and_can_be_extended()
    {
        var winner = File.ReadAllText(folder["finished/best.cs"]);

        var again = (await RunAsync("resume", "finished", "--json")).Json;

        Assert.Equal(winner, File.ReadAllText(folder["finished/best.cs"]));
        Assert.Equal((10, 8, "climb"), ((int)again["steps"], (int)again["best"]["step"], (string)again["strategy"]));
        Assert.Equal(0.985923344527922, (double)again["best"]["training_fitness"], 1e-9);
        Assert.Equal(0.9831112882724518, (double)again["best"]["validation_fitness"], 1e-9);
        Assert.Equal(0.8588842307908441, (double)again["held_out"]["p"], 1e-9);
        Assert.DoesNotContain("times", (string)again["verdict"]);

        var extended = (await RunAsync("resume", "finished", "--steps", "13", "--json")).Json;
        Assert.Equal(13, (int)extended["steps"]);
        Assert.Contains("scored 2 times", (string)extended["verdict"]);
    }

    [Fact]
    public async Task A_killed_run_goes_on_to_its_verdict()
    {
        var resumed = (await RunAsync("resume", "killed", "--json")).Json;

        Assert.Equal((14, Path.Combine("killed", "best.cs")), ((int)resumed["steps"], (string)resumed["best"]["path"]));
        Assert.Equal(0.98111361062733, (double)resumed["seed"]["training_fitness"], 1e-9);
        using var store = RunStore.Read(folder["killed"]);
        Assert.Equal(Enumerable.Range(0, 15), store.Steps().Select(step => step.Step));
        Assert.All(store.Steps().Where(step => step.Fitness is not null), step => Assert.NotNull(step.Merit));
    }

    [Fact]
    public async Task A_run_from_before_the_settings_of_merit_resumes()
    {
        File.Copy(Stored("version-1.db"), folder["run.db"]);

        Assert.Equal(5, (int)(await RunAsync("resume", ".", "--steps", "5", "--json")).Json["steps"]);
    }

    [Fact]
    public void A_run_that_held_out_the_papers_group_keeps_all_of_CQADupStack()
    {
        using (var database = new Database(folder["killed/run.db"], Microsoft.Data.Sqlite.SqliteOpenMode.ReadWrite))
        {
            database.Execute(
                "UPDATE run SET value = json_set(value, '$.held_out', json($1)) WHERE key = 'settings'",
                """[{ "source": "paper-held-out" }]""");
        }

        using var store = RunStore.Read(folder["killed"]);

        Assert.Equal(16, store.Settings.HeldOut.Count);
        Assert.Contains("beir/cqadupstack", store.Settings.HeldOut.Select(dataset => dataset.Source));
    }

    static string Stored(string name) =>
        Path.Combine(TestData.Repository, "tests", "RankEvolve.Tests", "Compatibility", name);

    Task<ToolResult> RunAsync(params string[] arguments) =>
        Tool.FinishAsync(Tool.Start(arguments, folder: folder.Path));
}
