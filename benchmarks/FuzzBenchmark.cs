using System.Diagnostics;

namespace RankEvolve.Benchmarks;

/// <summary>Damages every kind of file that the tool reads, for as long as it is given.</summary>
static class FuzzBenchmark
{
    const long MostBytes = 512 << 20;

    static readonly TimeSpan Longest = TimeSpan.FromSeconds(20);

    /// <summary>Whether each file gave a result or a clear error, within the caps on time and allocation.</summary>
    public static async Task<bool> RunAsync(double minutes)
    {
        var tests = Path.Combine("tests", "RankEvolve.Tests");
        var scratch = Directory.CreateTempSubdirectory("rankevolve-fuzz-").FullName;
        var others = FuzzTarget.OfOtherFiles(Path.Combine(tests, "Compatibility"), scratch);
        var datasets = Directory.GetDirectories(Path.Combine(tests, "Formats", "Inputs"))
            .SelectMany(folder => FuzzTarget.OfDataset(Path.Combine(folder, "data")))
            .ToList();

        var (clock, files) = (Stopwatch.StartNew(), 0);
        HashSet<string> faults = [];
        for (; clock.Elapsed.TotalMinutes < minutes; files++)
        {
            var targets = Random.Shared.Next(2) == 0 ? others : datasets;
            var target = targets[Random.Shared.Next(targets.Count)];
            var bytes = target.Damaged(target.Sample, Random.Shared);
            if (await FaultAsync(target, bytes) is not { } fault || !faults.Add(fault))
                continue;

            var kept = Path.Combine(scratch, $"{faults.Count}-{Path.GetFileName(target.Name)}");
            await File.WriteAllBytesAsync(kept, bytes);
            Console.WriteLine($"{target.Name}, kept as {kept}: {fault}");
        }
        Console.WriteLine($"{files:N0} damaged files showed {faults.Count} kinds of fault.");
        return faults.Count == 0;
    }

    static async Task<string?> FaultAsync(FuzzTarget target, byte[] bytes)
    {
        var before = GC.GetTotalAllocatedBytes();
        var reading = Task.Run(() => target.FaultOn(bytes));
        if (await Task.WhenAny(reading, Task.Delay(Longest)) != reading)
            return $"{Path.GetExtension(target.Name)} takes more than {Longest.TotalSeconds} s";
        if (await reading is { } error)
            return $"{error.GetType().Name} {FirstOwnFrame(error)}";
        var allocated = GC.GetTotalAllocatedBytes() - before;
        return allocated > MostBytes ? $"{Path.GetExtension(target.Name)} takes more than {MostBytes >> 20} MB" : null;
    }

    static string? FirstOwnFrame(Exception error) => error.GetBaseException().StackTrace?.Split('\n')
        .FirstOrDefault(frame => frame.Contains("RankEvolve", StringComparison.Ordinal))?.Trim();
}
