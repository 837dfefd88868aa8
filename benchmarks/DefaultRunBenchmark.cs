using System.Diagnostics;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Benchmarks;

/// <summary>What `evolve` gives on a train split, scored on the test split beside every built-in ranker.</summary>
static class DefaultRunBenchmark
{
    static readonly string[] Collections = ["wikiqa", "tatqa", "cosqa", "checkthat", "perspectrum", "qmsum"];
    static readonly int[] RandomSeeds = [1, 2];

    /// <param name="data">The folder of the test collections.</param>
    /// <param name="flags">For `evolve`.</param>
    public static async Task RunAsync(string data, string[] flags)
    {
        Console.WriteLine("| Collection | Best built-in | Its fitness | Winners | Seconds a run |");
        Console.WriteLine("|---|---|--:|--:|--:|");
        List<(double BuiltIn, double Winner)> all = [];
        foreach (var name in Collections)
        {
            var (collection, folder) = (Path.Combine(data, "suite", name), Directory.CreateTempSubdirectory().FullName);
            var clock = Stopwatch.StartNew();
            var runs = await Task.WhenAll(RandomSeeds.Select(seed => ToolAsync(
            [
                "evolve", "--datasets", $"{collection}:train", "--random-seed", $"{seed}", "--threads", "1",
                "--out", Path.Combine(folder, $"{seed}"), .. flags,
            ])));
            var seconds = clock.Elapsed.TotalSeconds;
            var winners = await FitnessAsync(collection, runs.Select(run => (string)run["best"]!["path"]!));
            var builtIn = await FitnessAsync(collection, RankerSource.BuiltInNames);
            var (best, fitness) = RankerSource.BuiltInNames.Zip(builtIn).MaxBy(ranker => ranker.Second);
            Directory.Delete(folder, recursive: true);

            all.AddRange(winners.Select(winner => (fitness, winner)));
            var figures = string.Join(", ", winners.Select(winner => $"{winner:F4}"));
            Console.WriteLine($"| {name} | {best} | {fitness:F4} | {figures} | {seconds:F0} |");
        }
        Console.WriteLine($"| Mean | | {all.Average(row => row.BuiltIn):F4} | {all.Average(row => row.Winner):F4} | |");
    }

    static async Task<double[]> FitnessAsync(string collection, IEnumerable<string> rankers) =>
    [
        .. (await ToolAsync(["evaluate", .. rankers, "--datasets", collection]))["results"]!.AsArray()
            .Select(result => (double)result!["fitness"]!),
    ];

    static async Task<JsonNode> ToolAsync(string[] arguments)
    {
        using var tool = Process.Start(ShipBenchmark.Tool([.. arguments, "--json"]))!;
        var output = await tool.StandardOutput.ReadToEndAsync();
        await tool.WaitForExitAsync();
        return tool.ExitCode == 0
            ? JsonNode.Parse(output)!
            : throw new InvalidOperationException($"`{arguments[0]}` ended with status {tool.ExitCode}.");
    }
}
