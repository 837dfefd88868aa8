using System.Diagnostics;
using RankEvolve.Cluster.Coordinator;
using RankEvolve.Cluster.Server;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Benchmarks;

/// <summary>What a job costs beyond its ranking, through a nats-server and a worker process on loopback.</summary>
static class ClusterBenchmark
{
    const int Jobs = 500;

    public static async Task RunAsync(string data)
    {
        var loader = new DatasetLoader(Protocol.Standard, "english", Environment.ProcessorCount, _ => { });
        var datasets = await loader.LoadAsync([new() { Source = Path.Combine(data, "scifact") }], default);
        var store = Directory.CreateTempSubdirectory("rankevolve-cluster-").FullName;
        using var server = Start("nats-server", "-js", "-a", "127.0.0.1", "-p", "-1", "-sd", store);
        var url = $"nats://{LineWith(server, "client connections on").Split(' ')[^1]}";
        var tool = Path.Combine(AppContext.BaseDirectory, "rankevolve.dll");
        using var worker = Start("dotnet", tool, "worker", "--cluster", url);
        try
        {
            var limits = WorkerLimits.Of(60, threads: 1);
            await using var local = new LocalWorker(limits);
            await using var cluster = await ClusterRanking.ConnectAsync(
                new ServerAddress(url, _ => null), limits, TimeSpan.FromSeconds(30), _ => { }, default);

            Console.WriteLine(
                "| Job | Where | Overhead, median ms | Overhead, least ms | Coordinator CPU, ms | Server CPU, ms |");
            Console.WriteLine("|---|---|--:|--:|--:|--:|");
            foreach (var depth in (int[])[100, 1000])
            {
                await MeasureAsync("local", new Evaluator(local), datasets, depth, server);
                await MeasureAsync("cluster", new Evaluator(cluster), datasets, depth, server);
            }
        }
        finally
        {
            worker.Kill();
            server.Kill();
            server.WaitForExit();
            Directory.Delete(store, recursive: true);
        }
    }

    static async Task MeasureAsync(
        string where, Evaluator evaluator, IReadOnlyList<Dataset> datasets, int depth, Process server)
    {
        var ranker = RankerCompiler.Compile(RankerSource.Resolve("bm25").Code);
        await OverheadsAsync();
        var (ours, its) = (Environment.CpuUsage.TotalTime, server.TotalProcessorTime);
        var overheads = await OverheadsAsync();
        Console.WriteLine($"| top {depth} | {where} | {Timing.Median(overheads):F1} | {overheads.Min():F1} "
            + $"| {(Environment.CpuUsage.TotalTime - ours).TotalMilliseconds / Jobs:F1} "
            + $"| {(server.TotalProcessorTime - its).TotalMilliseconds / Jobs:F1} |");

        async Task<double[]> OverheadsAsync()
        {
            var times = new double[Jobs];
            for (var job = 0; job < Jobs; job++)
            {
                var clock = Stopwatch.StartNew();
                var score = (await evaluator.EvaluateAsync(ranker, datasets, depth, default))[0];
                times[job] = clock.Elapsed.TotalMilliseconds - score.IndexMs - score.QueryMs;
            }
            return times;
        }
    }

    static Process Start(string program, params string[] arguments) =>
        Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;

    static string LineWith(Process process, string text)
    {
        while (process.StandardError.ReadLine() is { } line)
        {
            if (line.Contains(text, StringComparison.Ordinal))
                return line;
        }
        throw new IOException($"{process.StartInfo.FileName} did not start.");
    }
}
