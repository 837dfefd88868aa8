using NATS.Client.JetStream;
using NATS.Client.ObjectStore;
using RankEvolve.Cluster;
using RankEvolve.Cluster.Messages;
using RankEvolve.Cluster.Server;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using static RankEvolve.Tests.Cluster.Bench;

namespace RankEvolve.Tests.Cluster;

public sealed class DeliveryTests
{
    static readonly CompiledRanker Endless = RankerCompiler.Compile(Bm25With("while (words.DocumentCount > 0) { }"));

    [Fact]
    public async Task Heartbeats_keep_a_long_job_with_its_worker_until_the_coordinators_limit()
    {
        await using var bench = await StartAsync();
        Log[] workers = [await bench.AddWorkerAsync(), await bench.AddWorkerAsync()];
        var limits = Limits with { Timeout = TimeSpan.FromSeconds(5) };
        await using var cluster = await bench.ConnectAsync(limits, workerTimeout: 3);

        var failure = await Assert.ThrowsAsync<RankerFailedException>(
            () => RankAsync(cluster, Endless, [bench.Job("a")]));

        Assert.Equal((FailureKind.Timeout, "It ran past the limit of 5 s."), (failure.Kind, failure.Message));
        Assert.Single(workers.SelectMany(log => log.With("Job 1 ")));
    }

    [Fact]
    public async Task A_worker_gives_its_job_back_when_stopped_and_drops_one_that_is_no_longer_wanted()
    {
        await using var bench = await StartAsync();
        var leaving = await bench.AddWorkerAsync();
        await using var cluster = await bench.ConnectAsync(Limits with { Timeout = TimeSpan.FromHours(1) });
        using var wanted = new CancellationTokenSource();
        var endless = cluster.RankAsync(Endless, [bench.Job("a")], 10, wanted.Token);
        await leaving.HearAsync("Job 1 ");

        await bench.StopWorkerAsync(0);
        await (await bench.AddWorkerAsync()).HearAsync("Job 1 ");
        await wanted.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => endless);
        Assert.Equal(10, (await RankAsync(cluster, Bm25, [bench.Job("a")]))[0].Hits.Length);
    }

    [Fact]
    public async Task A_job_that_three_workers_never_finished_is_recorded_as_failed()
    {
        await using var bench = await StartAsync();
        await using var cluster = await bench.ConnectAsync(workerTimeout: 0.3);
        await using var client = bench.Server.Connect();
        var ranking = RankAsync(cluster, Bm25, [bench.Job("a")]);

        for (var death = 0; death < 3; death++)
            await bench.TakeAsync(new NatsJSContext(client), "a");
        await bench.AddWorkerAsync();

        var failure = await Assert.ThrowsAsync<RankerFailedException>(() => ranking);
        Assert.Equal((FailureKind.Crashed, "3 workers died while running it."), (failure.Kind, failure.Message));
    }

    [Fact]
    public async Task A_result_that_arrives_twice_counts_once()
    {
        await using var bench = await StartAsync();
        await using var cluster = await bench.ConnectAsync();
        await using var client = bench.Server.Connect();
        var ranking = RankAsync(cluster, Bm25, [bench.Job("a", queries: 1), bench.Job("b", queries: 1)]);

        await AnswerAsync("a", [11, 12]);
        Assert.False(ranking.IsCompleted);
        await AnswerAsync("b", [21]);

        Assert.Equal([11, 21], (await ranking).Select(one => one.Hits.Single().Single().Doc));

        async Task AnswerAsync(string dataset, int[] docs)
        {
            var (run, message) = await bench.TakeAsync(new NatsJSContext(client), dataset);
            foreach (var doc in docs)
            {
                var rankings = new Rankings([[new(doc, 1)]], 0, 0);
                var report = new Report(Json.Read<Job>(message.Data).Id, JobStatus.Ranked, Rankings: rankings);
                await client.RequestAsync<byte[], byte[]>(Names.Reports(run), report.ToBytes());
            }
        }
    }

    [Fact]
    public async Task A_job_whose_corpus_is_a_path_is_dropped_and_the_worker_goes_on()
    {
        await using var bench = await StartAsync();
        var worker = await bench.AddWorkerAsync();
        await using var cluster = await bench.ConnectAsync();
        var job = bench.Job("a");

        _ = cluster.RankAsync(Bm25, [job with { CorpusHash = "../outside" }], 10, default);
        await worker.HearAsync("that is not a job");

        Assert.Equal(10, (await RankAsync(cluster, Bm25, [job]))[0].Hits.Length);
        Assert.Empty(Directory.GetFiles(bench.Folder.Path, "outside*"));
    }

    [Fact]
    public async Task A_limit_that_no_process_starts_under_ends_the_run_and_not_the_worker()
    {
        await using var bench = await StartAsync();
        await bench.AddWorkerAsync();
        await using var cramped = await bench.ConnectAsync(Limits with { MemoryBytes = 1 << 20 });
        await using var roomy = await bench.ConnectAsync();

        var error = await Assert.ThrowsAsync<ClusterException>(() => RankAsync(cramped, Bm25, [bench.Job("a")]));

        Assert.StartsWith("The workers could not rank a. The worker process did not start.", error.Message);
        Assert.Equal(10, (await RankAsync(roomy, Bm25, [bench.Job("a")]))[0].Hits.Length);
    }

    [Fact]
    public async Task A_damaged_corpus_on_the_server_is_uploaded_again()
    {
        await using var bench = await StartAsync();
        await bench.AddWorkerAsync();
        RankingJob[] jobs = [bench.Job("a")];
        await using var client = bench.Server.Connect();
        var store = await new NatsObjContext(new NatsJSContext(client)).CreateObjectStoreAsync("rankevolve-inputs");
        await store.PutAsync($"corpus-{jobs[0].CorpusHash}", File.ReadAllBytes(jobs[0].IndexPath)[..500]);
        await using var cluster = await bench.ConnectAsync();

        AssertSame(await LocallyAsync(Bm25, jobs), await RankAsync(cluster, Bm25, jobs));
    }

    [Fact]
    public async Task A_corpus_that_the_server_has_no_room_for_is_an_error_and_takes_no_room()
    {
        await using var bench = await StartAsync("jetstream { max_file_store: 1MB }");
        await using var cluster = await bench.ConnectAsync();
        await using var client = bench.Server.Connect();
        var large = bench.Job("a", 40_000);

        var error = await Assert.ThrowsAsync<ClusterException>(() => RankAsync(cluster, Bm25, [large]));

        Assert.Contains("max_file_store", error.Message);
        var bucket = await new NatsJSContext(client).GetStreamAsync("OBJ_rankevolve-inputs");
        Assert.InRange(bucket.Info.State.Bytes, 0, 10_000);
    }

    [Fact]
    public async Task Another_version_is_refused_by_both_sides()
    {
        await using var bench = await StartAsync();
        await using var client = bench.Server.Connect();
        await using var calls = await client.SubscribeCoreAsync<byte[]>(Names.Calls);
        await client.PingAsync();
        await using var cluster = await bench.ConnectAsync();

        await (await calls.Msgs.ReadAsync()).ReplyAsync(Json.Write(new Presence("0.0.1", "old", [])));
        var error = await Assert.ThrowsAsync<ClusterException>(() => RankAsync(cluster, Bm25, [bench.Job("a")]));
        var worker = await bench.AddWorkerAsync();
        await client.PublishAsync(Names.Calls, Json.Write(new Call("0.0.1", Names.NewId(), 0, ["a"])));

        Assert.Contains($"run RankEvolve 0.0.1, and this is {Release.Version}. Install the same", error.Message);
        await worker.HearAsync($"Refusing jobs from RankEvolve 0.0.1, since this worker is {Release.Version}.");
    }
}
