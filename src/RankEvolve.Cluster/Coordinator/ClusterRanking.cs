using RankEvolve.Cluster.Messages;
using RankEvolve.Cluster.Server;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Cluster.Coordinator;

/// <summary>Ranks on the workers of a NATS server, with the rankings and the failures of a local worker.</summary>
sealed class ClusterRanking : IRankingService
{
    const int MostHindrances = 3;

    readonly ServerLink link;
    readonly WorkerLimits limits;
    readonly Roster roster;
    readonly Dispatcher dispatcher;
    readonly Uploads uploads;
    readonly CancellationTokenSource running = new();
    Task serving = Task.CompletedTask;
    long lastJob;

    ClusterRanking(ServerLink link, WorkerLimits limits, TimeSpan workerTimeout, Action<string> note)
    {
        this.link = link;
        this.limits = limits;
        roster = new Roster(link.Address, note);
        dispatcher = new Dispatcher(link, roster, workerTimeout);
        uploads = new Uploads(link, note, running.Token);
    }

    /// <param name="server">Where the workers are.</param>
    /// <param name="limits">For every job. A worker uses no more threads than it has.</param>
    /// <param name="workerTimeout">How long a worker may be silent before its job goes to another.</param>
    /// <param name="note">Hears what the run is waiting for.</param>
    /// <param name="cancellation">Ends the attempt to connect.</param>
    public static async Task<ClusterRanking> ConnectAsync(
        ServerAddress server,
        WorkerLimits limits,
        TimeSpan workerTimeout,
        Action<string> note,
        CancellationToken cancellation)
    {
        var link = await ServerLink.OpenAsync(server, note, cancellation);
        var cluster = new ClusterRanking(link, limits, workerTimeout, note);
        try
        {
            cluster.serving = await cluster.dispatcher.StartAsync(cancellation, cluster.running.Token);
            await StaleStreams.SweepAsync(link);
            return cluster;
        }
        catch
        {
            await cluster.DisposeAsync();
            throw;
        }
    }

    public async Task<Rankings[]> RankAsync(
        CompiledRanker ranker, IReadOnlyList<RankingJob> jobs, int depth, CancellationToken cancellation)
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var work = jobs.Sum(Work);
        var started = jobs.Select(job => RankAsync(ranker, job, Work(job) / work, depth, wanted.Token)).ToList();
        try
        {
            var ranked = InOrderAsync(started);
            if (await Task.WhenAny(ranked, serving) == serving)
            {
                await serving;
                throw new ClusterException($"The connection to the NATS server at {link.Address} was closed.");
            }
            return await ranked;
        }
        finally
        {
            await wanted.CancelAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await running.CancelAsync();
        await serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await uploads.FinishAsync();
        await StaleStreams.SweepAsync(link, ended: dispatcher.Run);
        await link.DisposeAsync();
        running.Dispose();
    }

    static double Work(RankingJob job) => (job.Queries.Count + 1.0) * new FileInfo(job.IndexPath).Length;

    /// <summary>Fails as the first task in the list does, whichever of them fails soonest.</summary>
    static async Task<Rankings[]> InOrderAsync(List<Task<Rankings>> tasks)
    {
        var results = new Rankings[tasks.Count];
        foreach (var (i, task) in tasks.Index())
            results[i] = await task;
        return results;
    }

    async Task<Rankings> RankAsync(
        CompiledRanker ranker, RankingJob source, double share, int depth, CancellationToken cancellation)
    {
        await uploads.EnsureAsync(source, doubt: false).WaitAsync(cancellation);
        var allowed = limits.For(source);
        var jobs = Slicing.Split(source.Queries.Count, share, roster.CountFor(source.Dataset)).Select(slice => new Job(
            Interlocked.Increment(ref lastJob),
            ranker.Code, source.Dataset, source.CorpusHash, source.Queries.Hash, slice, depth, allowed)
        {
            Learned = source.Learned.Count > 0 ? source.Learned.Hash : null,
            Vectors = source.Vectors?.Hash,
        });
        var joined = Slicing.Join(await InOrderAsync([.. jobs.Select(job => RunAsync(job, source, cancellation))]));

        // The limit is for the whole dataset, however many workers shared it.
        return joined.IndexMs + joined.QueryMs <= allowed.Timeout.TotalMilliseconds ? joined : throw allowed.TimedOut();
    }

    async Task<Rankings> RunAsync(Job job, RankingJob source, CancellationToken cancellation)
    {
        for (int attempt = 0, hindrances = 0; ; attempt++)
        {
            var report = await dispatcher.DispatchAsync(job, attempt, cancellation);
            if (report.Status == JobStatus.Stored)
                report = await CollectAsync(report, cancellation);

            switch (report)
            {
                case { Rankings: { } rankings } when rankings.Hits.Length == job.Slice.Count:
                    return rankings;
                case { Status: JobStatus.Failed }:
                    throw new RankerFailedException(report.Kind, report.Text);
                case { Status: not JobStatus.Returned }:
                    if (++hindrances > MostHindrances)
                        throw new ClusterException($"The workers could not rank {job.Dataset}. {report.Text}");
                    await uploads.EnsureAsync(source, doubt: true).WaitAsync(cancellation);
                    break;
            }
        }
    }

    async Task<Report> CollectAsync(Report stored, CancellationToken cancellation)
    {
        var bucket = Bucket.Results(link, dispatcher.Run);
        using var content = new MemoryStream();
        var found = await link.PersistAsync(attempt => bucket.GetAsync(stored.Text, content, attempt), cancellation);
        await bucket.TryDeleteAsync(stored.Text);
        return (found ? Report.Read(content.ToArray()) : null)
            ?? new Report(stored.Job, JobStatus.Hindered, "The server lost their rankings.");
    }
}
