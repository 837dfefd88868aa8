using System.Collections.Concurrent;
using System.Threading.Channels;
using NATS.Client.Core;
using RankEvolve.Cluster.Messages;
using RankEvolve.Cluster.Server;

namespace RankEvolve.Cluster.Coordinator;

/// <summary>Keeps a run's open jobs in its queue, and hands each the first report on it. Safe for any thread.</summary>
sealed class Dispatcher(ServerLink link, Roster roster, TimeSpan workerTimeout)
{
    static readonly TimeSpan RollCall = TimeSpan.FromSeconds(1);

    // A null in a job's channel means that the queue was replaced.
    readonly ConcurrentDictionary<long, (string Dataset, Channel<Report?> News)> open = [];
    volatile JobQueue queue = null!;
    uint generations;

    public string Run { get; } = Names.NewId();

    /// <summary>Makes the queue. The task that it gives serves the run until a fault or cancellation.</summary>
    public async Task<Task> StartAsync(CancellationToken starting, CancellationToken running)
    {
        var inbox = await link.Core.SubscribeCoreAsync<byte[]>(Names.Inbox(Run), cancellationToken: running);
        var listening = ListenAsync(inbox, running);
        await link.PersistAsync(RenewQueueAsync, starting);
        await link.PersistAsync(attempt => queue.CallRollAsync([], attempt), starting);
        return Task.WhenAny(listening, WatchAsync(running)).Unwrap();
    }

    /// <summary>Queues a job and waits for a report. After that, workers learn that it is not wanted.</summary>
    public async Task<Report> DispatchAsync(Job job, int attempt, CancellationToken cancellation)
    {
        var news = System.Threading.Channels.Channel.CreateUnbounded<Report?>();
        open[job.Id] = (job.Dataset, news);
        try
        {
            while (true)
            {
                await link.PersistAsync(token => queue.AddAsync(job, attempt, token), cancellation);
                if (await news.Reader.ReadAsync(cancellation) is { } report)
                    return report;
            }
        }
        finally
        {
            open.TryRemove(job.Id, out _);
        }
    }

    async Task ListenAsync(INatsSub<byte[]> inbox, CancellationToken cancellation)
    {
        await using (inbox)
        {
            await foreach (var message in inbox.Msgs.ReadAllAsync(cancellation))
            {
                var answer = Handle(message.Subject, message.Data);
                if (message.ReplyTo is not null)
                    await link.TryAsync(async brief => await message.ReplyAsync(answer, cancellationToken: brief));
            }
        }
    }

    byte[] Handle(string subject, byte[]? data)
    {
        if (subject == Names.Wanted(Run))
            return data is { Length: sizeof(long) } && open.ContainsKey(BitConverter.ToInt64(data)) ? [1] : [];

        if (subject == Names.Reports(Run) && Report.Read(data) is { } report)
            open.GetValueOrDefault(report.Job).News?.Writer.TryWrite(report);
        else if (subject == Names.Presence(Run) && Json.Read<Presence>(data) is { } worker)
            roster.Add(worker);
        return [];
    }

    // The repeated call brings workers that are new, and idle ones to a job whose worker has died.
    async Task WatchAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(RollCall, cancellation);
            if (!await link.PersistAsync(queue.IsIntactAsync, cancellation))
                await link.PersistAsync(RenewQueueAsync, cancellation);

            string[] datasets = [.. open.Values.Select(job => job.Dataset).Distinct().Order(StringComparer.Ordinal)];
            roster.Review(datasets);
            await link.TryAsync(brief => queue.CallRollAsync(datasets, brief));
        }
    }

    async Task RenewQueueAsync(CancellationToken cancellation)
    {
        var (old, fresh) = (queue, new JobQueue(link, Run, generations++, workerTimeout));
        await fresh.CreateAsync(cancellation);
        queue = fresh;
        if (old is not null)
            await old.TryDeleteAsync();
        foreach (var (_, news) in open.Values)
            news.Writer.TryWrite(null);
    }
}
