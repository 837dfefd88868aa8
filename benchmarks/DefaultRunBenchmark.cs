namespace RankEvolve.Benchmarks;

/// <summary>What `evolve` gives on a train split, scored on the test split beside rankevolve-2.</summary>
static class DefaultRunBenchmark
{
    static readonly string[] Collections = ["wikiqa", "tatqa", "cosqa", "checkthat", "perspectrum", "qmsum"];
    static readonly int[] RandomSeeds = [1, 2];

    /// <param name="data">The folder of the test collections.</param>
    /// <param name="flags">For `evolve`.</param>
    public static async Task RunAsync(string data, string[] flags)
    {
        Console.WriteLine("| Collection | rankevolve-2 | Winners | CPU seconds a run |");
        Console.WriteLine("|---|--:|--:|--:|");
        List<(double BuiltIn, double Winner, double Seconds)> all = [];
        foreach (var name in Collections)
        {
            var (collection, folder) = (Path.Combine(data, "suite", name), Directory.CreateTempSubdirectory().FullName);
            var fitness = (await FitnessAsync(collection, ["rankevolve-2"]))[0];

            // One at a time, since a latency limit needs the machine to itself.
            var before = ProcessTree.OwnCpuSeconds;
            foreach (var seed in RandomSeeds)
            {
                var run = Path.Combine(folder, $"{seed}");
                await BuiltTool.RunAsync(
                    ["evolve", "--datasets", $"{collection}:train", "--random-seed", $"{seed}", "--out", run, .. flags],
                    BuiltTool.Peer);
            }
            var seconds = (ProcessTree.OwnCpuSeconds - before) / RandomSeeds.Length;
            var winners = await FitnessAsync(collection, RandomSeeds.Select(seed => $"{folder}/{seed}/best.cs"));
            Directory.Delete(folder, recursive: true);

            all.AddRange(winners.Select(winner => (fitness, winner, seconds)));
            var figures = string.Join(", ", winners.Select(winner => $"{winner:F4}"));
            Console.WriteLine($"| {name} | {fitness:F4} | {figures} | {seconds:F0} |");
        }
        Console.WriteLine($"| Mean | {all.Average(row => row.BuiltIn):F4} | {all.Average(row => row.Winner):F4} "
            + $"| {all.Average(row => row.Seconds):F0} |");
    }

    static async Task<double[]> FitnessAsync(string collection, IEnumerable<string> rankers) =>
    [
        .. (await BuiltTool.RunAsync(["evaluate", .. rankers, "--datasets", collection]))["results"]!.AsArray()
            .Select(result => (double)result!["fitness"]!),
    ];
}
