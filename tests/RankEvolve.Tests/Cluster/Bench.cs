using System.Runtime.InteropServices;
using NATS.Client.JetStream;
using RankEvolve.Cluster.Coordinator;
using RankEvolve.Cluster.Server;
using RankEvolve.Cluster.Worker;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Tests.Cluster;

/// <summary>A real server, with coordinators and workers in this process, and a made-up corpus.</summary>
sealed class Bench(NatsServer server) : IAsyncDisposable
{
    public static readonly WorkerLimits Limits = WorkerLimits.Of(120, 512, 1);
    public static readonly CompiledRanker Bm25 = RankerCompiler.Compile(RankerSource.Resolve("bm25").Code);

    readonly List<(CancellationTokenSource Stop, Task Ended)> workers = [];

    public NatsServer Server => server;

    public TempFolder Folder { get; } = new();

    public Log Notes { get; } = new();

    public Dictionary<string, string> Variables { get; } = [];

    ServerAddress Address => new(server.Url, Variables.GetValueOrDefault);

    public static async Task<Bench> StartAsync(string config = "") => new(await NatsServer.StartAsync(config));

    /// <summary>BM25, with a statement before it scores.</summary>
    public static string Bm25With(string statement) =>
        Bm25.Code.Replace("foreach (var term", $"{statement}\nforeach (var term", StringComparison.Ordinal);

    public static async Task<Rankings[]> LocallyAsync(CompiledRanker ranker, RankingJob[] jobs, int depth = 10)
    {
        await using var local = new LocalWorker(Limits);
        return await local.RankAsync(ranker, jobs, depth, default);
    }

    public static Task<Rankings[]> RankAsync(
        IRankingService service, CompiledRanker ranker, RankingJob[] jobs, int depth = 10) =>
        service.RankAsync(ranker, jobs, depth, default).WaitAsync(Log.Patience);

    public static void AssertSame(Rankings[] expected, Rankings[] actual)
    {
        Assert.Contains(expected[0].Hits, hits => hits.Length > 0);
        Assert.Equal(Flat(expected), Flat(actual));

        static IEnumerable<string> Flat(Rankings[] all) => all.SelectMany(one => one.Hits)
            .Select(hits => Convert.ToBase64String(MemoryMarshal.AsBytes(hits.AsSpan())));
    }

    public RankingJob Job(string dataset, int documents = 100, int queries = 10)
    {
        var random = new Random(documents);
        var hash = Digest.Of($"{documents}");
        using var index = SearchIndex.Build(
            [.. Enumerable.Range(0, documents).Select(id => new Document($"d{id}", Words(30)))]);
        if (!File.Exists(Folder[hash]))
            index.Save(Folder[hash]);
        var asked = QuerySet.Of(
            [.. Enumerable.Range(0, queries).Select(n => new AskedQuery(Words(4), new() { Excluded = [n % 7] }, []))]);
        return new RankingJob(dataset, hash, Folder[hash], asked);

        string Words(int count) => string.Join(' ', Enumerable.Range(0, count).Select(_ => $"w{random.Next(60)}"));
    }

    public Task<ClusterRanking> ConnectAsync(WorkerLimits limits = null, double workerTimeout = 3600) =>
        ClusterRanking.ConnectAsync(Address, limits ?? Limits, TimeSpan.FromSeconds(workerTimeout), Notes.Add, default);

    /// <summary>Starts a worker with a cache of its own, and gives what it says.</summary>
    public async Task<Log> AddWorkerAsync(params string[] datasets)
    {
        var (log, stop) = (new Log(), new CancellationTokenSource());
        var cache = new FileCache(Folder[$"cache{workers.Count}"], 1L << 30);
        var worker = new ClusterWorker(datasets, 1, cache, log.Add, log.Add);
        workers.Add((stop, worker.RunAsync(Address, stop.Token)));
        await await Task.WhenAny(workers[^1].Ended, log.HearAsync("Taking jobs"));
        return log;
    }

    public async Task StopWorkerAsync(int number)
    {
        await workers[number].Stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => workers[number].Ended);
    }

    /// <summary>Takes the next job on a dataset from the only run there is, as a worker would.</summary>
    public async Task<(string Run, INatsJSMsg<byte[]> Message)> TakeAsync(NatsJSContext streams, string dataset)
    {
        await Notes.HearAsync("Waiting for a worker");
        var stream = (await server.RunStreamsAsync()).Single(name => name is not ['O', 'B', 'J', ..]);
        var consumer = await streams.GetConsumerAsync(stream, Names.Consumer(dataset));
        return (Names.OwnerOf(stream), await consumer.NextAsync<byte[]>());
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            for (var number = 0; number < workers.Count; number++)
                await StopWorkerAsync(number);
        }
        finally
        {
            server.Dispose();
            Folder.Dispose();
        }
    }
}
