using RankEvolve.Cluster.Messages;
using RankEvolve.Cluster.Server;
using RankEvolve.Data.Datasets;

namespace RankEvolve.Cluster.Worker;

/// <summary>Does the jobs of any run on a server, one at a time.</summary>
/// <param name="Datasets">The names that it is limited to. None means any.</param>
/// <param name="Threads">The most that a job gets.</param>
/// <param name="Cache">Where corpora are kept.</param>
/// <param name="Note">Hears what a user should know.</param>
/// <param name="Trace">Hears of every job.</param>
sealed record ClusterWorker(string[] Datasets, int Threads, FileCache Cache, Action<string> Note, Action<string> Trace)
{
    /// <summary>Ends only when it is stopped, or by a fault of this machine or of its credentials.</summary>
    public async Task RunAsync(ServerAddress server, CancellationToken stopping)
    {
        await using var link = await ServerLink.OpenAsync(server, Note, stopping);
        await using var calls = await link.Core.SubscribeCoreAsync<byte[]>(Names.Calls, cancellationToken: stopping);
        await link.PersistAsync(async attempt => await link.Core.PingAsync(attempt), stopping);
        Note($"Taking jobs on {(Datasets.Length == 0 ? "any dataset" : string.Join(", ", Datasets))} from {server}.");

        using var running = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var feed = new JobFeed(link, new Presence(Release.Version, Names.NewId(), Datasets), Note);
        Task[] duties =
        [
            WorkAsync(link, feed, running.Token),
            feed.ListenAsync(calls, running.Token),
            link.GuardAsync(running.Token),
        ];
        var ended = await Task.WhenAny(duties);
        await running.CancelAsync();
        await Task.WhenAll(duties).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ended;
    }

    // The hashes become a file's name, and the limits a process's settings.
    static bool IsSound(Job job) =>
        Names.IsId(job.Corpus) && Names.IsId(job.Queries) && (job.Learned is null || Names.IsId(job.Learned))
        && job is { Depth: > 0, Limits: { MemoryBytes: > 0, Timeout.TotalMilliseconds: >= 0 and <= int.MaxValue } };

    async Task WorkAsync(ServerLink link, JobFeed feed, CancellationToken stopping)
    {
        await using var runner = new JobRunner(new Downloads(link, Cache), Threads);
        while (true)
        {
            var delivery = await feed.NextAsync(stopping);
            if (Json.Read<Job>(delivery.Message.Data) is { } job && IsSound(job))
            {
                var (first, last) = (job.Slice.Start + 1, job.Slice.Start + job.Slice.Count);
                Trace($"Job {job.Id} of run {delivery.Run[..8]}: {job.Dataset}, queries {first} to {last}.");
                await new Assignment(link, delivery, job).CarryOutAsync(runner, stopping);
            }
            else
            {
                Note($"Dropped a message of run {delivery.Run[..8]} that is not a job.");
                await link.TryAsync(async brief => await delivery.Message.AckTerminateAsync(cancellationToken: brief));
            }
        }
    }
}
