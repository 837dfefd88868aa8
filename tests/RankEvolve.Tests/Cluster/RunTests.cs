using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;
using RankEvolve.Evolution.Seeds;

namespace RankEvolve.Tests.Cluster;

/// <summary>Whole runs, with the coordinator and each worker in a process of its own.</summary>
public sealed class RunTests : IDisposable
{
    const int Steps = 12;

    static readonly ConcurrentDictionary<int, Task<(string Best, List<string> Steps)>> LocalRuns = [];

    readonly TempFolder folder = new();
    readonly List<Running> processes = [];

    [Fact]
    public async Task A_run_over_two_workers_is_the_local_run_and_leaves_no_jobs()
    {
        using var server = await NatsServer.StartAsync(token: "hunter2");
        Running[] workers = [Worker(server), Worker(server)];
        await Task.WhenAll(workers.Select(worker => worker.Log.HearAsync("Taking jobs")));

        await AssertEndsAsLocalRunAsync(Start([.. Evolve(folder, Steps), "--cluster", server.Url]), Steps);

        Assert.All(workers, worker => Assert.NotEmpty(worker.Log.With("Job ")));
        Assert.Empty(await server.RunStreamsAsync());
        Assert.All(processes, process => Assert.Empty(process.Log.With("hunter2")));
        Assert.All(Directory.GetFiles(folder["run"]), file => Assert.DoesNotContain("hunter2", File.ReadAllText(file)));
    }

    [Fact]
    public async Task Fields_and_attributes_reach_a_worker()
    {
        using var server = await NatsServer.StartAsync();
        Worker(server);
        var seed = FieldSeed.For([new() { Fields = ["name", "brand"], Attributes = ["sales"] }]);
        string[] evaluate =
        [
            "evaluate", folder.Write("shop.cs", seed.Code.Replace("SalesPrior = 0f", "SalesPrior = 1f")),
            "--datasets", Path.Combine(TestData.Repository, "samples", "shop"), "--fields", "name,brand",
            "--attributes", "sales", "--json",
        ];

        var local = await Tool.RunAsync(evaluate);
        var remote = await Tool.RunAsync([.. evaluate, "--cluster", server.Url]);

        Assert.Equal((double)local.Json["results"][0]["ndcg@10"], (double)remote.Json["results"][0]["ndcg@10"]);
    }

    [Fact]
    public async Task It_still_is_when_a_worker_the_server_and_the_coordinator_are_killed()
    {
        using var server = await NatsServer.StartAsync();
        string[] cluster = ["--cluster", server.Url, "--worker-timeout", "4"];
        var doomed = Worker(server);
        var run = Start([.. Evolve(folder, steps: 100_000), .. cluster]);

        // A worker's first job takes seconds, since its compiler is cold.
        await doomed.Log.HearAsync("Job 1 ");
        doomed.Dispose();
        var heir = Worker(server);
        await heir.Log.HearAsync(doomed.Log.With("Job ")[^1]);

        await heir.Log.HearAsync("Job ", skip: 3);
        await server.RestartAsync();
        await run.Log.HearAsync("is back");
        await heir.Log.HearAsync("Job ", skip: heir.Log.With("Job ").Count + 3);

        run.Dispose();
        Assert.NotEmpty(await server.RunStreamsAsync());
        var steps = Math.Max(Steps, StepsOf(folder["run"]).Count + 2);

        await AssertEndsAsLocalRunAsync(Start(["resume", folder["run"], "--steps", $"{steps}", .. cluster]), steps);
        Assert.Empty(await server.RunStreamsAsync());
    }

    public void Dispose()
    {
        processes.ForEach(process => process.Dispose());
        folder.Dispose();
    }

    static string[] Evolve(TempFolder folder, int steps) =>
    [
        "evolve", folder.Write("short.yaml", "search: { simplify: false }"), "--datasets", TestData.At("cranfield"),
        "--seed", "bm25", "--steps", $"{steps}", "--random-seed", "1", "--out", folder["run"],
    ];

    static (string Best, List<string> Steps) Read(string run) =>
        (File.ReadAllText(Path.Combine(run, "best.cs")), StepsOf(run));

    static List<string> StepsOf(string run)
    {
        using var store = new SqliteConnection($"Data Source={Path.Combine(run, "run.db")};Pooling=False");
        store.Open();
        using var query = new SqliteCommand("SELECT step, outcome, fitness, code FROM steps ORDER BY step", store);
        using var rows = query.ExecuteReader();
        var steps = new List<string>();
        while (rows.Read())
            steps.Add($"{rows[0]} {rows[1]} {rows[2]}\n{rows[3]}");
        return steps;
    }

    static async Task<(string, List<string>)> RunLocallyAsync(int steps)
    {
        using var folder = new TempFolder();
        var summary = (await Tool.RunAsync([.. Evolve(folder, steps), "--json"])).Json;
        Assert.True((int)summary["best"]["step"] > 0, "The seed won, so any run would give the same best.cs.");
        return Read(folder["run"]);
    }

    async Task AssertEndsAsLocalRunAsync(Running run, int steps)
    {
        var local = await LocalRuns.GetOrAdd(steps, RunLocallyAsync);
        await run.SucceedAsync();
        var remote = Read(folder["run"]);
        Assert.Equal(local.Steps, remote.Steps);
        Assert.Equal(local.Best, remote.Best);
    }

    // With an empty cache, as on another machine.
    Running Worker(NatsServer server) => Start(
        ["worker", "--cluster", server.Url, "--verbose"],
        new() { ["RANKEVOLVE_HOME"] = folder[$"home{processes.Count}"] });

    Running Start(string[] arguments, Dictionary<string, string> environment = null)
    {
        processes.Add(new Running(Tool.Start(arguments, environment)));
        return processes[^1];
    }
}
