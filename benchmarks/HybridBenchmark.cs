namespace RankEvolve.Benchmarks;

/// <summary>The built-in rankers that read vectors: what they score, and what a step from the best one costs.</summary>
static class HybridBenchmark
{
    const int Steps = 60;
    const double MostCost = 1.5;

    static readonly string[] Rankers = ["rankevolve-2", "dense", "hybrid-rrf", "hybrid-convex", "rankevolve-hybrid"];

    static readonly string[] Collections =
    [
        .. LearningBenchmark.Collections,
        "cranfield", "suite/bfcl", "suite/liveqa-medical", "suite/locomo", "suite/covid-qa", "suite/crowdflower",
    ];

    /// <summary>Test fitness, with no tuning.</summary>
    public static async Task RunAsync(string data)
    {
        var datasets = string.Join(',', Collections.Select(collection => Path.Combine(data, collection)));
        var tested = await BuiltTool.RunAsync(["evaluate", .. Rankers, "--datasets", datasets, .. Vectors(data)]);
        var byDataset = tested["results"]!.AsArray().GroupBy(result => (string)result!["dataset"]!).ToList();

        Console.WriteLine($"| | {string.Join(" | ", Rankers)} |");
        Console.WriteLine($"|---|{string.Concat(Rankers.Select(_ => "--:|"))}");
        foreach (var results in byDataset)
            WriteRow(results.Key, results.Select(result => (double)result!["fitness"]!));
        foreach (var figure in (string[])["fitness", "ndcg@10"])
            WriteRow($"Mean {figure}", tested["means"]!.AsArray().Select(mean => (double)mean![figure]!));
    }

    /// <summary>Whether a run from rankevolve-hybrid keeps to its multiple of one from rankevolve-2.</summary>
    public static async Task<bool> RunStepsAsync(string data)
    {
        string[] flags = ["--datasets", Path.Combine(data, "scifact:train")];

        // Neither is charged for filling the cache.
        await BuiltTool.RunAsync(["evaluate", "dense", .. flags, .. Vectors(data)]);
        var lexical = await SecondsAsync(["--seed", "rankevolve-2", .. flags]);
        var hybrid = await SecondsAsync(["--seed", "rankevolve-hybrid", .. flags, .. Vectors(data)]);
        Console.WriteLine($"{Steps} steps take {hybrid:F1} CPU seconds from rankevolve-hybrid and {lexical:F1} "
            + $"from rankevolve-2. That is {hybrid / lexical:F2} times as long (target {MostCost}).");
        return hybrid <= MostCost * lexical;
    }

    static string[] Vectors(string data) => ["--vectors", Path.Combine(data, "vectors")];

    static void WriteRow(string name, IEnumerable<double> figures) =>
        Console.WriteLine($"| {name} | {string.Join(" | ", figures.Select(figure => $"{figure:F4}"))} |");

    static async Task<double> SecondsAsync(string[] flags)
    {
        var folder = Directory.CreateTempSubdirectory("rankevolve-hybrid-").FullName;
        var before = ProcessTree.OwnCpuSeconds;
        await BuiltTool.RunAsync(["evolve", .. flags, "--steps", $"{Steps}", "--out", $"{folder}/run"]);
        var seconds = ProcessTree.OwnCpuSeconds - before;
        Directory.Delete(folder, recursive: true);
        return seconds;
    }
}
