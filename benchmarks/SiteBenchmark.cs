using System.Text.Json.Nodes;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Benchmarks;

/// <summary>Imports live indexes, evolves with every query held out once, and verifies what ships.</summary>
static class SiteBenchmark
{
    static readonly string[] Sites = ["shop", "cosqa", "checkthat", "perspectrum"];

    /// <param name="data">The folder of the test collections.</param>
    /// <param name="url">An OpenSearch on which indexes may be made.</param>
    /// <param name="flags">For `evolve`.</param>
    public static async Task RunAsync(string data, string url, string[] flags)
    {
        using var server = new OpenSearchServer(url, Environment.GetEnvironmentVariable);
        Console.WriteLine("| Site | Production | Gain | With the wider request | Server less ours | Size | Time |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (var name in Sites)
        {
            var folder = Directory.CreateTempSubdirectory("rankevolve-site-").FullName;
            await using var live = new TrialIndex(server, Console.Error.WriteLine);
            var files = name == "shop"
                ? await LiveIndex.ShopAsync(live, data)
                : await LiveIndex.PlainAsync(live, Path.Combine(data, "suite", name), folder);
            await BuiltTool.RunAsync(["import", $"{url}/{live.Name}", .. files, "--out", $"{folder}/site"]);
            string[] evolve = ["evolve", $"{folder}/site/run.yaml", "--folds", "5", "--out", $"{folder}/run"];
            var run = await BuiltTool.RunAsync([.. evolve, .. flags]);
            string[] ship = ["ship", $"{folder}/run/best.cs", "--out", $"{folder}/shipped", "--verify", url];
            var check = (await BuiltTool.RunAsync(ship))["verified"]![0]!;
            Directory.Delete(folder, recursive: true);

            var difference = (double)check.At("opensearch", "ndcg@10")! - (double)check.At("rankevolve", "ndcg@10")!;
            var cost = check.At("site", "cost")!;
            Console.WriteLine(
                $"| {name} | {(double)run.At("seed", "fitness")!:F4} | {Gain(run.At("held_out", "main"))} "
                + $"| {Gain(run.At("held_out", "wider"))} | {Signed(difference)} "
                + $"| {Ratio(cost, "bytes")} | {Ratio(cost, "ms")} |");
        }
    }

    static string Gain(JsonNode? test) =>
        test is null ? "" : $"{Signed((double)test["gain"]!)} (p = {(double)test["p"]!:F3})";

    static string Signed(double change) => $"{change:+0.0000;−0.0000;0}";

    static string Ratio(JsonNode cost, string unit) =>
        $"× {(double)cost[$"{unit}_after"]! / (double)cost[$"{unit}_before"]!:F1}";
}
