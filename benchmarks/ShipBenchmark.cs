using System.Diagnostics;
using System.Text.Json.Nodes;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Targets.OpenSearch;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Benchmarks;

/// <summary>Evolves rankers for OpenSearch, and measures them there beside its own BM25.</summary>
static class ShipBenchmark
{
    const int TimedQueries = 200;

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
        var winners = await Task.WhenAll(runs.Select(run =>
            EvolveAsync(string.Join(',', run.Datasets.Select(spec => spec.Source + run.Split)), run.Flags)));
        await using var worker = new LocalWorker(WorkerLimits.Of(600));
        var evaluator = new Evaluator(worker);
        var loader = new DatasetLoader(Protocol.Standard, "english", Environment.ProcessorCount, _ => { });
        Console.WriteLine("| Collection | Winner here | Winner there | BM25 there | Gain | Winner, ms | BM25, ms |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        var rows = new List<(double Difference, double Gain)>();
        foreach (var ((specs, _, _), winner) in runs.Zip(winners))
        {
            var datasets = await loader.LoadAsync(specs, default);
            foreach (var ours in await evaluator.EvaluateAsync(winner, datasets, Verification.Depth, default))
            {
                var (shipped, plain) = await MeasureAsync(server, winner, ours);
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

    static async Task<CompiledRanker> EvolveAsync(string datasets, string[] flags)
    {
        var folder = Directory.CreateTempSubdirectory("rankevolve-ship-").FullName;
        using var run = Process.Start(
            BuiltTool.Start(["evolve", "--target", "opensearch", "--datasets", datasets, "--out", folder, .. flags]))!;
        Console.Error.Write(await run.StandardOutput.ReadToEndAsync());
        await run.WaitForExitAsync();
        if (run.ExitCode != 0)
            throw new InvalidOperationException($"The run in {folder} ended with status {run.ExitCode}.");
        var winner = RankerSource.Resolve(Path.Combine(folder, "best.cs"));
        Directory.Delete(folder, recursive: true);
        return RankerCompiler.Compile(winner.Code);
    }

    static async Task<(Verification Shipped, Verification Plain)> MeasureAsync(
        OpenSearchServer server, CompiledRanker winner, DatasetScore ours)
    {
        var part = ours.Dataset.Parts.Single();
        var layout = DocumentLayout.Of(part);
        await using var shipped = new TrialIndex(server, Console.Error.WriteLine);
        await using var plain = new TrialIndex(server, Console.Error.WriteLine);
        var sides = new List<(ServerIndex Index, RequestBody Request, PartScore Score, List<double> Times)>();
        foreach (var (trial, bundle) in new[] { (shipped, new PlainBundle(winner, layout)), (plain, Plain(layout)) })
        {
            await trial.FillAsync(bundle.Index, bundle.Stored(part.Documents), default);
            var run = await ServerRun.OfAsync(trial.Index, bundle.PartialRequest, part, default);
            sides.Add((trial.Index, bundle.PartialRequest, run.Score, []));
        }

        // Both are warm by now, and take turns so that they meet the same load.
        foreach (var query in part.Queries.Take(TimedQueries))
        {
            foreach (var (index, request, _, times) in sides)
            {
                var start = Stopwatch.GetTimestamp();
                await index.RankAsync(request, query.Text, 10, default);
                times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }
        }
        var checks = sides.ConvertAll(side => new Verification(ours, ours with { Parts = [side.Score] }, side.Times));
        return (checks[0], checks[1]);
    }

    /// <summary>One field of all the words under the server's own BM25, with no script, and bm25's constants.</summary>
    static PlainBundle Plain(DocumentLayout layout)
    {
        var bundle = new PlainBundle(RankerCompiler.Compile(RankerSource.Resolve("bm25").Code), layout);
        bundle.Index["settings"]!["similarity"]!["rank_words"] =
            new JsonObject { ["type"] = "BM25", ["k1"] = 0.9, ["b"] = 0.4 };
        return bundle;
    }
}
