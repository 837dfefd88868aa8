using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.RegularExpressions;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Benchmarks;

/// <summary>
/// What rankevolve-2 costs in this build and in the peer, on a folder that passages.py wrote. Each figure is the CPU
/// time of whole commands, their workers included.
/// </summary>
static partial class BestRankerBenchmark
{
    const string Ranker = "rankevolve-2";
    const int Steps = 3;

    /// <summary>A child that differs from its parent in one constant, on all of the queries.</summary>
    public static async Task RunStepAsync(string folder)
    {
        var scratch = Directory.CreateTempSubdirectory("rankevolve-steps-").FullName;
        var children = Enumerable.Range(1, Steps).Select(step => Path.Combine(scratch, $"child-{step}.cs")).ToList();
        foreach (var (at, child) in children.Index())
            await File.WriteAllTextAsync(child, RankerSource.Resolve(Ranker).Code.Replace("K1 = 1.4", $"K1 = 1.{at}"));

        Console.WriteLine("| Build | Seconds a step | Fitness of the last |\n|---|--:|--:|");
        foreach (var (name, build) in Builds())
        {
            await EvaluateAsync([Ranker]);
            var (alone, _) = await EvaluateAsync([Ranker]);
            var (all, fitness) = await EvaluateAsync([Ranker, .. children]);
            Console.WriteLine($"| {name} | {(all - alone) / Steps:F2} | {fitness:F6} |");

            async Task<(double Seconds, double Fitness)> EvaluateAsync(string[] rankers)
            {
                var before = ProcessTree.OwnCpuSeconds;
                var tested = await BuiltTool.RunAsync(["evaluate", .. rankers, "--datasets", folder], build);
                return (ProcessTree.OwnCpuSeconds - before, (double)tested["results"]!.AsArray()[^1]!["fitness"]!);
            }
        }
        Directory.Delete(scratch, recursive: true);
    }

    /// <summary>From the start of `serve` to its first answer, and then the top 10 of each query, twice.</summary>
    public static async Task RunServeAsync(string folder)
    {
        var documents = Path.Combine(folder, "docs.tsv");
        var texts = LucenePeer.Read(folder, "queries.tsv").Select(query => query.Text).ToArray();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.Timeout = TimeSpan.FromHours(1);
        Console.WriteLine("| Build | Seconds to start | First pass, ms | Warm, ms | GB | Hits' hash |");
        Console.WriteLine("|---|--:|--:|--:|--:|---|");
        foreach (var (name, build) in Builds())
        {
            // This saves the index, and whatever else the build keeps.
            var preparing = build is null ? Ranker : "bm25";
            await BuiltTool.RunAsync(["search", documents, texts[0], "--ranker", preparing], build);
            string[] serve = ["serve", documents, "--ranker", Ranker, "--port", "0", "--timeout", "3600"];
            using var server = Process.Start(BuiltTool.Start(serve, build))!;
            var url = Address().Match(await server.StandardOutput.ReadLineAsync() ?? "").Value;
            var (started, _) = await SearchAsync(texts[..1]);
            var (cold, _) = await SearchAsync(texts);
            var (warm, hits) = await SearchAsync(texts);
            var gigabytes = ProcessTree.ResidentBytes(server.Id) / 1e9;
            server.Kill();
            Console.WriteLine($"| {name} | {started / 1000:F1} | {(cold - started) / texts.Length:F1} "
                + $"| {(warm - cold) / texts.Length:F1} | {gigabytes:F1} | {Digest.Of(hits)[..8]} |");

            async Task<(double Milliseconds, string Hits)> SearchAsync(string[] queries)
            {
                using var answer = await http.PostAsJsonAsync($"{url}/search", new { queries });
                var text = await answer.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
                return (ProcessTree.CpuMilliseconds(server.Id), text);
            }
        }
    }

    static (string Name, string? Executable)[] Builds() =>
        BuiltTool.Peer is { } peer ? [("The peer", peer), ("This", null)] : [("This", null)];

    [GeneratedRegex(@"http://[\d.:]+\d")]
    private static partial Regex Address();
}
