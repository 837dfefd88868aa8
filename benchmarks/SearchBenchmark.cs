using MathNet.Numerics.Statistics;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Benchmarks;

/// <summary>Ways to search, each given the same time and the offline proposer, judged by held-out fitness.</summary>
static class SearchBenchmark
{
    const int RandomSeeds = 5;
    const double Seconds = 40;

    static readonly Dictionary<string, Func<RunSettings, RunSettings>> Variants = new()
    {
        ["climb"] = run => run,
        ["islands"] = run => run with { Search = run.Search with { Strategy = StrategyName.Islands } },
        ["pareto"] = run => run with { Search = run.Search with { Strategy = StrategyName.Pareto } },
    };

    public static async Task RunAsync(string data, string[] chosen)
    {
        DatasetSpec[] At(params string[] names) =>
            [.. names.Select(name => new DatasetSpec { Source = Path.Combine(data, name) })];
        var settings = new RunSettings
        {
            Seeds = ["bm25"],
            Datasets = At("scifact:train", "nfcorpus:train", "cranfield"),
            HeldOut = At("scifact", "nfcorpus", "nfcorpus:dev", "arguana", "vaswani"),
            Budget = new() { Steps = int.MaxValue, Minutes = Seconds / 60 },

            // Simplifying would spend evaluations outside the time that all are given.
            Search = new() { Simplify = false },
        };
        var loader = new DatasetLoader(Protocol.Standard, "english", Environment.ProcessorCount, _ => { });
        await using var worker = new LocalWorker(WorkerLimits.Of(60));

        // So that the first variant does not pay for the JIT.
        await FinishAsync(settings with { Budget = new() { Steps = 30 } });

        // The searches take turns, so that changes in the machine's speed fall on all alike.
        var verdicts = (chosen.Length > 0 ? chosen : [.. Variants.Keys]).ToDictionary(n => n, _ => new List<Verdict>());
        for (var seed = 1; seed <= RandomSeeds; seed++)
        {
            foreach (var (name, found) in verdicts)
            {
                found.Add(await FinishAsync(Variants[name](settings with { RandomSeed = seed })));
                Console.Error.WriteLine($"{name}, random seed {seed}: {found[^1].Best.HeldOut:F4}");
            }
        }

        Console.WriteLine($"The seed's held-out fitness is {verdicts.First().Value[0].Seed.HeldOut:F4}.\n");
        Console.WriteLine("| Search | Held-out fitness | SD | Range | Worst dataset | Steps | Tokens | Latency |");
        Console.WriteLine("|---|--:|--:|---|--:|--:|--:|--:|");
        foreach (var (name, found) in verdicts)
            Console.WriteLine(Row(name, found));

        async Task<Verdict> FinishAsync(RunSettings run)
        {
            var path = Directory.CreateTempSubdirectory("rankevolve-search-").FullName;
            try
            {
                using var folder = RunFolder.Create(path, run);
                return await new Run(worker, loader, _ => { }).FinishAsync(folder, default);
            }
            finally
            {
                Directory.Delete(path, recursive: true);
            }
        }
    }

    static string Row(string name, List<Verdict> verdicts)
    {
        var fitness = verdicts.ConvertAll(verdict => verdict.Best.HeldOut!.Value);
        var worst = verdicts.Average(v =>
            v.Best.HeldOutDatasets.Zip(v.Seed.HeldOutDatasets, (best, seed) => best.Quality - seed.Quality).Min());
        return $"| {name} | {fitness.Average():F4} | {fitness.StandardDeviation():F4} "
            + $"| {fitness.Min():F4} to {fitness.Max():F4} | {worst.Signed()} | {verdicts.Average(v => v.Steps):F0} "
            + $"| {verdicts.Average(v => v.Best.Size):F0} "
            + $"| {verdicts.Average(v => v.Best.MsPerQuery / v.Seed.MsPerQuery):F1} |";
    }
}
