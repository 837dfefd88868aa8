using NATS.Client.JetStream;
using NATS.Client.ObjectStore;
using RankEvolve.Cluster.Coordinator;
using RankEvolve.Cluster.Messages;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Tests.Vectors;
using static RankEvolve.Tests.Cluster.Bench;

namespace RankEvolve.Tests.Cluster;

public sealed class RankingTests
{
    [Fact]
    public async Task Slices_too_large_for_a_message_join_into_the_local_rankings()
    {
        await using var bench = await StartAsync();
        Log[] workers = [await bench.AddWorkerAsync(), await bench.AddWorkerAsync()];
        RankingJob[] jobs = [bench.Job("../a b.*>", documents: 1500, queries: 401), bench.Job("small")];
        await using var cluster = await bench.ConnectAsync();
        await RankAsync(cluster, Bm25, jobs[1..]);

        var rankings = await RankAsync(cluster, Bm25, jobs, depth: 1000);

        AssertSame(await LocallyAsync(Bm25, jobs, depth: 1000), rankings);
        Assert.True(rankings[0].Hits[..200].Sum(hits => hits.Length) * 8 > 1 << 20);
        Assert.Single(workers.SelectMany(log => log.With("queries 1 to 200.")));
        Assert.Single(workers.SelectMany(log => log.With("queries 201 to 401.")));
    }

    [Fact]
    public async Task Every_slice_learns_from_the_judged_queries_but_for_those_hidden_from_it()
    {
        await using var bench = await StartAsync();
        Log[] workers = [await bench.AddWorkerAsync(), await bench.AddWorkerAsync()];
        await using var cluster = await bench.ConnectAsync();
        await RankAsync(cluster, Bm25, [bench.Job("learned")]);
        var numbers = Enumerable.Range(0, 400).ToList();
        var job = bench.Job("learned", documents: 400) with
        {
            Queries = QuerySet.Of(numbers.ConvertAll(n => new AskedQuery($"pair{n / 2}", new(), Hidden: [n]))),
            Learned = LearnedSet.Of(numbers.ConvertAll(n => new GradedQuery($"pair{n / 2}", [new(n, 1)]))),
        };
        var copier = RankerCompiler.Compile(Bm25With(
            "foreach (var (other, _) in query.Judged.Similar()) scores.Add(other.Relevant[0].Doc, 1);"));

        var rankings = await RankAsync(cluster, copier, [job]);

        Assert.Equal(numbers.Select(n => n ^ 1), rankings[0].Hits.Select(hits => Assert.Single(hits).Doc));
        Assert.Single(workers.SelectMany(log => log.With("queries 201 to 400.")));
    }

    [Fact]
    public async Task Workers_get_the_documents_vectors_and_each_querys_vector_and_signals()
    {
        await using var bench = await StartAsync();
        await bench.AddWorkerAsync();
        await using var cluster = await bench.ConnectAsync();
        var (job, rows) = (bench.Job("vectors"), Samples.Clustered(100, 16));
        using var index = SearchIndex.Open(job.IndexPath);
        var byId = rows.Select((row, doc) => (index.Id(doc), (ReadOnlyMemory<float>)row));
        VectorIndex.Build(bench.Folder["vectors"], index, byId).Dispose();
        var signals = new Dictionary<string, ScoredDoc[]> { ["today"] = [new(7, 0.5f)] };
        job = job with
        {
            Queries = QuerySet.Of([new AskedQuery("x", new() { Vector = rows[42], Signals = signals }, [])]),
            Vectors = new CachedFile(Digest.Of("vectors"), bench.Folder["vectors"]),
        };
        var code = RankerSource.Resolve("dense").Code.Replace(
            "Nearest(Depth)", """Nearest(1).Concat(query.Signal("today").Hits)""");

        var rankings = await RankAsync(cluster, RankerCompiler.Compile(code), [job]);

        Assert.Equal([42, 7], rankings[0].Hits[0].Select(hit => hit.Doc));
    }

    [Theory]
    [InlineData(399, 1.0, 8, new[] { 399 })]
    [InlineData(1000, 1.0, 3, new[] { 333, 333, 334 })]
    [InlineData(1000, 0.1, 8, new[] { 1000 })]
    [InlineData(1000, 1.0, 0, new[] { 1000 })]
    public void Queries_are_sliced_only_for_workers_that_would_be_idle(
        int queries, double share, int workers, int[] sizes) =>
        Assert.Equal(sizes, Slicing.Split(queries, share, workers).Select(slice => slice.Count));

    [Fact]
    public async Task Runs_that_share_a_server_get_their_own_rankings()
    {
        await using var bench = await StartAsync();
        await bench.AddWorkerAsync();
        RankingJob[] mine = [bench.Job("same", documents: 100)], yours = [bench.Job("same", documents: 200)];
        await using var one = await bench.ConnectAsync();
        await using var other = await bench.ConnectAsync();

        var rankings = await Task.WhenAll(RankAsync(one, Bm25, mine), RankAsync(other, Bm25, yours));

        AssertSame(await LocallyAsync(Bm25, [.. mine, .. yours]), [.. rankings[0], .. rankings[1]]);
    }

    [Fact]
    public async Task A_failure_reads_as_a_local_one_and_is_the_first_in_job_order()
    {
        await using var bench = await StartAsync();
        var ranker = RankerCompiler.Compile(
            Bm25With("""if (K1 > 0) throw new InvalidOperationException($"{words.DocumentCount} documents");"""));
        RankingJob[] jobs = [bench.Job("first", documents: 100), bench.Job("second", documents: 200)];
        await using var cluster = await bench.ConnectAsync();
        await bench.AddWorkerAsync("second");

        var ranking = RankAsync(cluster, ranker, jobs);
        await Assert.ThrowsAsync<RankerFailedException>(() => RankAsync(cluster, ranker, jobs[1..]));
        await bench.AddWorkerAsync("first");

        var remote = await Assert.ThrowsAsync<RankerFailedException>(() => ranking);
        var local = await Assert.ThrowsAsync<RankerFailedException>(() => LocallyAsync(ranker, jobs));
        Assert.Equal((local.Kind, local.Message), (remote.Kind, remote.Message));
        Assert.EndsWith("100 documents", remote.Message);
    }

    [Fact]
    public async Task A_worker_checks_the_source_itself()
    {
        await using var bench = await StartAsync();
        await bench.AddWorkerAsync();
        await using var cluster = await bench.ConnectAsync();
        var outlaw = Bm25 with { Code = Bm25With("""System.IO.File.Exists("notes.txt");""") };

        var remote = await Assert.ThrowsAsync<RankerFailedException>(
            () => RankAsync(cluster, outlaw, [bench.Job("a")]));

        var local = Assert.Throws<RankerFailedException>(() => RankerCompiler.Compile(outlaw.Code));
        Assert.Equal((FailureKind.Refused, local.Message), (remote.Kind, remote.Message));
    }

    [Fact]
    public async Task A_run_says_which_dataset_no_worker_takes()
    {
        await using var bench = await StartAsync();
        var small = await bench.AddWorkerAsync("small");
        await using var cluster = await bench.ConnectAsync();

        var ranking = RankAsync(cluster, Bm25, [bench.Job("small"), bench.Job("big", documents: 200)]);
        await bench.Notes.HearAsync("Waiting for a worker that takes big. Start one with `rankevolve worker --cluster");
        await bench.AddWorkerAsync();

        Assert.Equal(2, (await ranking).Length);
        Assert.Empty(small.With("big"));
        Assert.Empty(Directory.GetFiles(bench.Folder["cache0"], $"{bench.Job("big", 200).CorpusHash}*"));
    }

    [Theory]
    [InlineData("beir/fiqa", "beir/fiqa:train", true)]
    [InlineData("beir/cqadupstack", "beir/cqadupstack/tex", true)]
    [InlineData("beir/fiqa:train", "beir/fiqa", false)]
    [InlineData("news", "newsroom", false)]
    public void A_dataset_covers_its_parts_and_splits(string limit, string dataset, bool taken) =>
        Assert.Equal(taken, new Presence("1", "a", [limit]).Takes(dataset));

    [Fact]
    public async Task The_server_gets_a_corpus_and_queries_and_a_worker_fetches_them_once()
    {
        await using var bench = await StartAsync();
        await bench.AddWorkerAsync();
        var job = bench.Job("a");
        await using var cluster = await bench.ConnectAsync();
        await using var client = bench.Server.Connect();
        var objects = new NatsObjContext(new NatsJSContext(client));

        var first = await RankAsync(cluster, Bm25, [job]);
        var stored = await (await objects.GetObjectStoreAsync("rankevolve-inputs")).ListAsync().ToListAsync();
        await objects.DeleteObjectStore("rankevolve-inputs", default);
        var second = await RankAsync(cluster, Bm25, [job]);

        Assert.Equal(
            [$"corpus-{job.CorpusHash}", $"queries-{job.Queries.Hash}"], stored.Select(item => item.Name).Order());
        AssertSame(first, second);
        await Assert.ThrowsAsync<NatsJSApiException>(
            async () => await objects.GetObjectStoreAsync("rankevolve-inputs"));
    }
}
