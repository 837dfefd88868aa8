using MathNet.Numerics.Distributions;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Benchmarks;

/// <summary>How often a run claims a gain where there is none to find.</summary>
static class ChanceBenchmark
{
    const int Datasets = 40, Steps = 10;

    // The test is two-sided, and only one side is a gain.
    const double Chance = PairedTest.Alpha / 2;

    /// <summary>Whether no more runs claimed a gain than chance gives 19 times in 20.</summary>
    public static async Task<bool> RunAsync(int? folds)
    {
        var folder = Directory.CreateTempSubdirectory("rankevolve-chance-").FullName;
        var loader = new DatasetLoader(Protocol.Standard, "english", 1, _ => { });
        await using var worker = new LocalWorker(WorkerLimits.Of(60, threads: 1));
        List<Verdict> verdicts = [];
        for (var seed = 1; seed <= Datasets; seed++)
        {
            var data = Path.Combine(folder, $"data-{seed}");
            RandomJudgments.Write(data, seed, withNearCopies: seed % 2 == 0);
            var settings = RunData.Complete(new RunSettings
            {
                Seeds = ["bm25"],
                Learning = true,
                Datasets = [new() { Source = data }],
                RandomSeed = seed,
                Folds = folds,
                Budget = new() { Steps = Steps },
            });
            using var run = RunFolder.Create(Path.Combine(folder, $"run-{seed}"), settings);
            verdicts.Add(await new Run(worker, loader, _ => { }).FinishAsync(run, default));
            Console.Error.WriteLine($"{seed}: {verdicts[^1].Findings().First()}");
        }
        Directory.Delete(folder, recursive: true);

        var claims = verdicts.Count(verdict => verdict.MainGain is { IsGain: true });
        var changed = verdicts.Count(verdict => !verdict.IsUnchanged);
        var allowed = Enumerable.Range(0, Datasets).First(count => Binomial.CDF(Chance, Datasets, count) >= 0.95);
        Console.WriteLine($"Of {Datasets} runs, {changed} left their start and {claims} claimed a gain. "
            + $"Chance allows {allowed}.");
        return claims <= allowed;
    }
}
