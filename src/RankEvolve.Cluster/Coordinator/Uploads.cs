using RankEvolve.Cluster.Server;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Cluster.Coordinator;

/// <summary>Puts each corpus and query set in the object store, unless it is there. Safe for any thread.</summary>
/// <remarks>An upload ends only with the run, since later rankers need it too.</remarks>
sealed class Uploads(ServerLink link, Action<string> note, CancellationToken run)
{
    const long WorthANote = 100_000_000;

    readonly Bucket bucket = Bucket.Inputs(link);
    readonly Dictionary<string, Task> started = [];

    /// <param name="job">Names the corpus and the queries.</param>
    /// <param name="doubt">Whether to look again for what was there before.</param>
    public Task EnsureAsync(RankingJob job, bool doubt) => Task.WhenAll(
        Ensure(new CachedFile(job.CorpusHash, job.IndexPath), job.Dataset, doubt),
        job.Vectors is { } vectors ? Ensure(vectors, job.Dataset, doubt) : Task.CompletedTask,
        Ensure(job.Queries, job.Dataset, doubt),
        job.Learned.Count > 0 ? Ensure(job.Learned, job.Dataset, doubt) : Task.CompletedTask);

    /// <summary>Ends when no upload is running, so that a cancelled one has removed its chunks.</summary>
    public async Task FinishAsync()
    {
        Task all;
        lock (started)
            all = Task.WhenAll(started.Values);
        await all.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    Task Ensure(CachedFile file, string dataset, bool doubt) =>
        Ensure(Names.Corpus(file.Hash), dataset, () => File.OpenRead(file.Path), doubt);

    Task Ensure(PackedQueries queries, string dataset, bool doubt) =>
        Ensure(Names.Queries(queries.Hash), dataset, () => new MemoryStream(queries.Bytes), doubt);

    Task Ensure(string name, string dataset, Func<Stream> open, bool doubt)
    {
        lock (started)
        {
            if (!started.TryGetValue(name, out var upload) || (doubt && upload.IsCompleted))
                started[name] = upload = link.PersistAsync(attempt => UploadAsync(name, dataset, open, attempt), run);
            return upload;
        }
    }

    async Task UploadAsync(string name, string dataset, Func<Stream> open, CancellationToken cancellation)
    {
        if (await bucket.HasAsync(name, cancellation))
            return;
        await bucket.CreateAsync(cancellation);
        await using var content = open();
        if (content.Length >= WorthANote)
            note($"Uploading {dataset} ({content.Length / 1_000_000:N0} MB) to {link.Address}.");
        await bucket.PutAsync(name, content, cancellation);
    }
}
