using System.Collections.Concurrent;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using RankEvolve.Cluster.Messages;
using RankEvolve.Cluster.Server;
using RankEvolve.Evaluation;

namespace RankEvolve.Cluster.Coordinator;

/// <summary>A run's own JetStream work queue, with a consumer for each dataset.</summary>
/// <remarks>
/// The coordinator knows every open job, so the queue is kept in the server's memory and replaced after an outage.
/// Each generation has a new name, or a late acknowledgement would settle another job with the same number.
/// </remarks>
sealed class JobQueue(ServerLink link, string run, uint generation, TimeSpan workerTimeout)
{
    readonly CancellationToken session = link.Session;
    readonly string stream = Names.Stream(run, generation);
    readonly ConcurrentDictionary<string, bool> consumers = [];

    public uint Generation => generation;

    public async Task CreateAsync(CancellationToken cancellation)
    {
        await Bucket.Results(link, run).CreateAsync(cancellation);
        await link.Streams.CreateStreamAsync(
            new StreamConfig(stream, [Names.Jobs(run, generation, "*")])
            {
                Retention = StreamConfigRetention.Workqueue,
                Storage = StreamConfigStorage.Memory,
            },
            cancellation);
    }

    /// <summary>Whether it still holds every job that was added and is not done.</summary>
    public async Task<bool> IsIntactAsync(CancellationToken cancellation)
    {
        try
        {
            await link.Streams.GetStreamAsync(stream, cancellationToken: cancellation);

            // While we were away, workers may have taken the run for dead and dropped its jobs.
            return !session.IsCancellationRequested;
        }
        catch (NatsJSApiException error) when (error.Error.Code == 404)
        {
            return false;
        }
    }

    /// <summary>Adds a job and calls for a worker. The server ignores a repeat of the same attempt.</summary>
    public async Task AddAsync(Job job, int attempt, CancellationToken cancellation)
    {
        var message = Json.Write(job);
        if (message.Length > link.LargestMessage)
        {
            throw new InputException(
                $"The ranker's source does not fit the {link.LargestMessage:N0} bytes of a message to {link.Address}. "
                + "Shorten it, or raise the server's max_payload.");
        }

        var consumer = Names.Consumer(job.Dataset);
        var subject = Names.Jobs(run, generation, consumer);
        if (!consumers.ContainsKey(consumer))
        {
            var config = new ConsumerConfig(consumer)
            {
                FilterSubject = subject,
                AckWait = workerTimeout,
                MaxAckPending = -1,
            };
            await link.Streams.CreateOrUpdateConsumerAsync(stream, config, cancellation);
            consumers[consumer] = true;
        }
        var once = new NatsJSPubOpts { MsgId = $"{job.Id}-{attempt}" };
        var stored = await link.Streams.PublishAsync(subject, message, opts: once, cancellationToken: cancellation);
        if (stored.Error is { } error)
            throw new NatsJSApiException(error);
        await CallAsync([job.Dataset], replyTo: null, cancellation);
    }

    /// <summary>Tells the workers where jobs are open, and asks who is there.</summary>
    public Task CallRollAsync(string[] datasets, CancellationToken cancellation) =>
        CallAsync(datasets, Names.Presence(run), cancellation);

    public Task TryDeleteAsync() => link.TryAsync(async brief => await link.Streams.DeleteStreamAsync(stream, brief));

    async Task CallAsync(string[] datasets, string? replyTo, CancellationToken cancellation) =>
        await link.Core.PublishAsync(
            Names.Calls,
            Json.Write(new Call(Release.Version, run, generation, datasets)),
            replyTo: replyTo,
            cancellationToken: cancellation);
}
