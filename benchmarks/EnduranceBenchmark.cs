using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Benchmarks;

/// <summary>Whether memory and the time a step takes stay flat over a long offline run.</summary>
static class EnduranceBenchmark
{
    const int Steps = 3000;
    const int Stretch = 500;

    public static async Task RunAsync(string data)
    {
        var settings = new RunSettings
        {
            Datasets = [new() { Source = Path.Combine(data, "cranfield") }],
            Budget = new() { Steps = Steps },
            Search = new() { Simplify = false },
        };
        var path = Directory.CreateTempSubdirectory("rankevolve-endurance-").FullName;
        var (before, sizes, memory) = (0L, new List<int>(), new List<double>());
        Console.WriteLine(
            "| Steps | CPU ms a step | Mean tokens of code | Median memory with the worker, MB |\n|---|--:|--:|--:|");
        await using (var worker = new LocalWorker(WorkerLimits.Of(60)))
        {
            using var folder = RunFolder.Create(path, settings);
            var loader = new DatasetLoader(Protocol.Standard, "english", Environment.ProcessorCount, _ => { });
            await new Run(worker, loader, _ => { }) { OnStep = Sample }.FinishAsync(folder, default);
        }
        Directory.Delete(path, recursive: true);

        void Sample(RunProgress progress)
        {
            var step = progress.Step.Step;
            sizes.Add(progress.Step.Size);
            if (step % 25 == 0)
                memory.Add(ProcessTree.ResidentBytes(Environment.ProcessId) / 1e6);
            if (step % Stretch != 0)
                return;
            var cpu = ProcessTree.CpuMilliseconds(Environment.ProcessId);
            Console.WriteLine(
                $"| {step - Stretch + 1} to {step} | {(cpu - before) / Stretch} "
                + $"| {sizes.Average():F0} | {Timing.Median(memory):F0} |");
            (before, sizes, memory) = (cpu, [], []);
        }
    }
}
