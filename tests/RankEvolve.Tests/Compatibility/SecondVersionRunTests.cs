using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;

namespace RankEvolve.Tests.Compatibility;

/// <summary>
/// The runs here were written from store/ by the release of format version 2. One finished, one was stopped at step 6
/// of 30, and one came from an agent. The expected figures are those that the release printed. Never remake them.
/// </summary>
public sealed class SecondVersionRunTests : IDisposable
{
    const double SeedOnTraining = 0.9779217436789346;
    const double SeedOnHeldOut = 0.9723311573368452;

    readonly TempFolder folder = new();

    public SecondVersionRunTests()
    {
        foreach (var file in Directory.GetFiles(Stored("store")))
            folder.Write($"store/{Path.GetFileName(file)}", File.ReadAllText(file));
        foreach (var run in new[] { "finished", "stopped", "agent" })
        {
            folder.Write($"{run}/best.cs", File.ReadAllText(Stored($"run-2-{run}/best.txt")));
            File.Copy(Stored($"run-2-{run}/run.db"), folder[$"{run}/run.db"]);
        }
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("finished", 14)]
    [InlineData("stopped", 8)]
    [InlineData("agent", 5)]
    public async Task It_is_reported_and_exported_whole_and_its_file_does_not_change(string run, int rows)
    {
        var before = File.ReadAllBytes(folder[$"{run}/run.db"]);

        var report = await RunAsync("report", run, "--jsonl", "steps.jsonl");
        var program = (await RunAsync("export", run, "--step", "4", "--json")).Json;

        Assert.True(report.Status == 0, report.Error);
        var steps = File.ReadLines(folder["steps.jsonl"]).Select(line => JsonNode.Parse(line)).ToList();
        Assert.Equal(rows, steps.Count);
        Assert.Equal(SeedOnTraining, (double)steps.Single(step => (int)step["step"] == 0)["fitness"], 1e-9);
        Assert.Equal(Cell(run, "SELECT code FROM steps WHERE step = 4"), (string)program["code"]);
        Assert.Equal(before, File.ReadAllBytes(folder[$"{run}/run.db"]));
    }

    [Fact]
    public async Task A_finished_run_keeps_its_winner_and_every_comparison()
    {
        var winner = File.ReadAllText(folder["finished/best.cs"]);

        var again = (await RunAsync("resume", "finished", "--json")).Json;

        Assert.Equal(winner, File.ReadAllText(folder["finished/best.cs"]));
        Assert.Equal((12, 4, 348), ((int)again["steps"], (int)again["best"]["step"], (int)again["best"]["size"]));
        Assert.Equal(0.9987216061779777, (double)again["best"]["held_out_fitness"], 1e-9);
        var comparisons = again["held_out"]["comparisons"].AsArray();
        Assert.Equal(["bm25", "bm25f-fields", "ql-jm"], comparisons.Select(one => (string)one["against"]));
        Assert.Equal(0.11505855671963407, (double)comparisons[1]["p"], 1e-9);
        Assert.Equal(14, (int)comparisons[1]["queries"]);
    }

    [Theory]
    [InlineData("finished", 15)]
    [InlineData("stopped", 30)]
    [InlineData("agent", 7)]
    public async Task It_goes_on_with_the_split_that_it_began_with(string run, int steps)
    {
        var resumed = (await RunAsync("resume", run, "--steps", $"{steps}", "--json")).Json;

        Assert.Equal(steps, (int)resumed["steps"]);
        Assert.Equal(SeedOnTraining, (double)resumed["seed"]["training_fitness"], 1e-9);
        Assert.Equal(SeedOnHeldOut, (double)resumed["seed"]["held_out_fitness"], 1e-9);
        Assert.True(File.Exists(folder[(string)resumed["best"]["path"]]));
        Assert.False(File.Exists(folder[$"{run}/best-2.cs"]));
    }

    static string Stored(string name) =>
        Path.Combine(TestData.Repository, "tests", "RankEvolve.Tests", "Compatibility", name);

    string Cell(string run, string sql)
    {
        using var connection =
            new SqliteConnection($"Data Source={folder[$"{run}/run.db"]};Mode=ReadOnly;Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        return (string)command.ExecuteScalar();
    }

    Task<ToolResult> RunAsync(params string[] arguments) =>
        Tool.FinishAsync(Tool.Start(arguments, folder: folder.Path));
}
