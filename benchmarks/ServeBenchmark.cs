using System.Diagnostics;
using MathNet.Numerics.Statistics;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;

namespace RankEvolve.Benchmarks;

/// <summary>Whether <c>serve</c> answers many clients at once for a minute, with no error and flat memory.</summary>
static class ServeBenchmark
{
    const int Clients = 50, Stretches = 6, Seconds = 10;

    // The first stretches fill the rankers' caches and size the heap.
    const int WarmingStretches = 2;
    const double MostGrowth = 1.1;

    static readonly string[] Rankers = ["rankevolve-1", "bm25"];

    public static async Task<bool> RunAsync(string data)
    {
        var corpus = Path.Combine(data, "scifact");
        var loader = new DatasetLoader(Protocol.Standard, "english", Environment.ProcessorCount, _ => { });
        var queries = (await loader.LoadAsync([new() { Source = corpus }], default))[0].Parts[0].Queries;
        string[] paths =
        [
            .. from query in queries
               from ranker in Rankers
               select $"/search?ranker={ranker}&q={Uri.EscapeDataString(query.Text)}",
        ];
        using var server = Process.Start(BuiltTool.Start(
            ["serve", corpus, "--port", "0", .. Rankers.SelectMany(name => new[] { "--ranker", name })]))!;
        try
        {
            var address = (await server.StandardOutput.ReadLineAsync())!.Split(' ')[^1];
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(address) };
            Console.WriteLine("| Seconds | Requests a second | Errors | Median ms | 99% ms | Memory, MB |");
            Console.WriteLine("|---|--:|--:|--:|--:|--:|");
            var (errors, memory) = (0, new List<double>());
            for (var stretch = 0; stretch < Stretches; stretch++)
            {
                var asking = Task.WhenAll(Enumerable.Range(0, Clients).Select(_ => AskAsync(http, paths)));
                memory.Add(await MegabytesAsync(server, asking));
                var clients = await asking;
                var (times, failed) = (clients.SelectMany(one => one.Times).ToList(), clients.Sum(one => one.Errors));
                errors += failed;
                Console.WriteLine(
                    $"| {stretch * Seconds} to {(stretch + 1) * Seconds} | {times.Count / Seconds:N0} | {failed} "
                    + $"| {times.Median():F0} | {times.Percentile(99):F0} | {memory[^1]:F0} |");
            }
            return errors == 0 && memory.Skip(WarmingStretches).Max() <= MostGrowth * memory[WarmingStretches - 1];
        }
        finally
        {
            server.Kill();
        }
    }

    /// <summary>A mean, since memory swings by a tenth from one collection of garbage to the next.</summary>
    static async Task<double> MegabytesAsync(Process server, Task during)
    {
        var samples = new List<double>();
        for (; !during.IsCompleted; await Task.Delay(250))
            samples.Add(ProcessTree.ResidentBytes(server.Id) / 1e6);
        return samples.Average();
    }

    static async Task<(List<double> Times, int Errors)> AskAsync(HttpClient http, string[] paths)
    {
        var (times, errors) = (new List<double>(), 0);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < Seconds;)
        {
            var start = clock.Elapsed;
            try
            {
                await http.GetByteArrayAsync(paths[Random.Shared.Next(paths.Length)]);
                times.Add((clock.Elapsed - start).TotalMilliseconds);
            }
            catch (HttpRequestException)
            {
                errors++;
            }
        }
        return (times, errors);
    }
}
