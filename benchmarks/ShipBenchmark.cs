using System.Diagnostics;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Targets.OpenSearch;
using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Benchmarks;

/// <summary>Evolves rankers for OpenSearch, and measures them there beside its own BM25.</summary>
static class ShipBenchmark
{
    static readonly string[] Fields = ["page", "section", "header", "cells"], Attributes = ["rows", "columns"];

    public static async Task<bool> RunAsync(string data, string url)
    {
        DatasetSpec At(string name) => new() { Source = Path.Combine(data, name) };
        (DatasetSpec[] Datasets, string Split, string[] Flags)[] runs =
        [
            ([At("suite/cosqa"), At("suite/tatqa"), At("suite/checkthat")], ":train", []),
            (
                [At("fetaqa-fields") with { Fields = Fields, Attributes = Attributes }],
                ":train",
                ["--fields", string.Join(',', Fields), "--attributes", string.Join(',', Attributes)]),
            ([At("suite/melo-de") with { Language = "german" }], "", ["--language", "german"]),
        ];
        using var server = new OpenSearchServer(url, Environment.GetEnvironmentVariable);
        await server.VersionAsync(default);
        await using var worker = new LocalWorker(WorkerLimits.Of(600));
        var evaluator = new Evaluator(worker);
        var loader = new DatasetLoader(Protocol.Standard, "english", Environment.ProcessorCount, _ => { });
        Console.WriteLine("| Collection | Winner here | Winner there | BM25 there | Gain | Winner, ms | BM25, ms |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        var rows = new List<(double Difference, double Gain)>();
        foreach (var (specs, split, flags) in runs)
        {
            var winner = await EvolveAsync(string.Join(',', specs.Select(spec => spec.Source + split)), flags);
            var datasets = await loader.LoadAsync(specs, default);
            foreach (var ours in await evaluator.EvaluateAsync(winner, datasets, Verification.Depth, default))
            {
                var shipped = await Verification.RunAsync(server, winner, ours, Console.Error.WriteLine, default);
                var plain = await PlainAsync(server, ours);
                var (there, bm25) = (Verification.Fitness(shipped.Theirs), Verification.Fitness(plain.Theirs));
                rows.Add((shipped.Difference, there - bm25));
                Console.WriteLine(
                    $"| {ours.Dataset.Name} | {Verification.Fitness(ours):F4} | {there:F4} | {bm25:F4} "
                    + $"| {there - bm25:+0.0000;-0.0000} | {shipped.Latency(50):F1} | {plain.Latency(50):F1} |");
            }
        }
        return rows.All(row => Math.Abs(row.Difference) <= Verification.Tolerance)
            && rows.Take(3).Average(row => row.Gain) >= 0.025;
    }

    public static ProcessStartInfo Tool(string[] arguments) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "rankevolve.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
        };

    static async Task<CompiledRanker> EvolveAsync(string datasets, string[] flags)
    {
        var folder = Directory.CreateTempSubdirectory("rankevolve-ship-").FullName;
        using var run = Process.Start(
            Tool(["evolve", "--target", "opensearch", "--datasets", datasets, "--out", folder, .. flags]))!;
        Console.Error.Write(await run.StandardOutput.ReadToEndAsync());
        await run.WaitForExitAsync();
        var winner = RankerSource.Resolve(Path.Combine(folder, "best.cs"));
        Directory.Delete(folder, recursive: true);
        return RankerCompiler.Compile(winner.Code);
    }

    /// <summary>One field of all the words under the server's own BM25, with no script, and bm25's constants.</summary>
    static async Task<Verification> PlainAsync(OpenSearchServer server, DatasetScore ours)
    {
        var part = ours.Dataset.Parts.Single();
        var bm25 = RankerCompiler.Compile(RankerSource.Resolve("bm25").Code);
        var bundle = new Bundle(bm25, DocumentLayout.Of(part.Index));
        bundle.Index["settings"]!["similarity"]![bundle.Translation.Channels.Single().Name] =
            new JsonObject { ["type"] = "BM25", ["k1"] = 0.9, ["b"] = 0.4 };
        await using var index = new TrialIndex(server, Console.Error.WriteLine);
        await index.FillAsync(bundle, part.Documents, default);
        var times = new List<double>();
        return new(ours, ours with { Parts = [await Verification.RankAsync(index, part, times, default)] }, times);
    }
}
