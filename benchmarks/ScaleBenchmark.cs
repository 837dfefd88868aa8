using System.Diagnostics;
using System.Text.Json.Nodes;

namespace RankEvolve.Benchmarks;

/// <summary>
/// Time and memory of the real <c>evaluate</c> command on generated corpora.
/// </summary>
static class ScaleBenchmark
{
    public static async Task RunAsync(int[] sizes)
    {
        Console.WriteLine(
            "| Documents | Run | Whole command, s | ms a query | Peak memory, GB |\n|--:|---|--:|--:|--:|");
        foreach (var documents in sizes)
        {
            var folder = Directory.CreateTempSubdirectory("rankevolve-scale-").FullName;
            try
            {
                var corpus = Path.Combine(folder, "zipf");
                ZipfCorpus.Write(corpus, documents);
                await MeasureAsync("`bm25`, from raw text", "bm25", corpus);
                await MeasureAsync("`bm25`, cached corpus", "bm25", corpus);
                await MeasureAsync("`bm25`, cached, rare words", "bm25", corpus + ":rare");
                await MeasureAsync("`bm25-star`, cached corpus", "bm25-star", corpus);
                await MeasureAsync("Opening the cached corpus alone", null, corpus);
            }
            finally
            {
                Directory.Delete(folder, recursive: true);
            }

            async Task MeasureAsync(string what, string? ranker, string dataset)
            {
                var home = Path.Combine(folder, "home");
                var clock = Stopwatch.StartNew();
                var figures = ranker is null
                    ? await OpenAsync(dataset, home)
                    : await EvaluateAsync(ranker, dataset, home);
                Console.WriteLine($"| {documents:N0} | {what} | {clock.Elapsed.TotalSeconds:F2} | {figures} |");
            }
        }
    }

    static async Task<string> OpenAsync(string dataset, string home)
    {
        Environment.SetEnvironmentVariable("RANKEVOLVE_HOME", home);
        await new Evaluation.Datasets.DatasetLoader(Evaluation.Protocol.Standard, "english", 1, _ => { })
            .LoadAsync([new() { Source = dataset }], default);
        return " | ";
    }

    static async Task<string> EvaluateAsync(string ranker, string dataset, string home)
    {
        var tool = Path.Combine(AppContext.BaseDirectory, "rankevolve.dll");
        using var process =
            Process.Start(new ProcessStartInfo("dotnet", [tool, "evaluate", ranker, "--datasets", dataset, "--json"])
            {
                RedirectStandardOutput = true,
                Environment = { ["RANKEVOLVE_HOME"] = home },
            })!;
        var output = process.StandardOutput.ReadToEndAsync();
        var peak = 0L;
        for (; !output.IsCompleted; await Task.Delay(50))
            peak = Math.Max(peak, ProcessTree.ResidentBytes(process.Id));
        var result = JsonNode.Parse(await output)!["results"]![0]!;
        return $"{(double)result["query_ms"]! / ZipfCorpus.Queries:F2} | {peak / 1e9:F2}";
    }
}
