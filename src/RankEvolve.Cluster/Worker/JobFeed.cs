using System.Collections.Concurrent;
using System.Threading.Channels;
using NATS.Client.Core;
using NATS.Client.JetStream;
using RankEvolve.Cluster.Messages;
using RankEvolve.Cluster.Server;

namespace RankEvolve.Cluster.Worker;

/// <summary>A job as JetStream delivered it, and how long it may go without a heartbeat.</summary>
sealed record Delivery(string Run, INatsJSMsg<byte[]> Message, TimeSpan Timeout);

/// <summary>Takes one job at a time from the queues that coordinators have called about, each in turn.</summary>
/// <remarks>Waiting on many consumers at once would take a job from each, and keep them from idle workers.</remarks>
sealed class JobFeed(ServerLink link, Presence self, Action<string> note)
{
    const int MostConsumers = 1000;

    readonly Channel<Source> turns = System.Threading.Channels.Channel.CreateUnbounded<Source>();
    readonly ConcurrentDictionary<Source, bool> called = [];
    readonly Dictionary<Source, INatsJSConsumer> consumers = [];
    readonly HashSet<string> refused = [];

    public async Task ListenAsync(INatsSub<byte[]> calls, CancellationToken cancellation)
    {
        await foreach (var message in calls.Msgs.ReadAllAsync(cancellation))
        {
            if (Json.Read<Call>(message.Data) is not { } call || !Names.IsId(call.Run))
                continue;
            if (message.ReplyTo == Names.Presence(call.Run))
                await link.TryAsync(brief => message.ReplyAsync(Json.Write(self), cancellationToken: brief).AsTask());

            if (call.Version == self.Version)
            {
                foreach (var dataset in call.Datasets.Where(dataset => dataset is not null && self.Takes(dataset)))
                    Remember(new Source(call.Run, call.Generation, dataset));
            }
            else if (refused.Add(call.Version))
            {
                note($"Refusing jobs from RankEvolve {call.Version}, since this worker is {self.Version}. "
                    + "Install the same version on every machine.");
            }
        }
    }

    public async Task<Delivery> NextAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var source = await turns.Reader.ReadAsync(cancellation);
            if (!called.TryRemove(source, out _))
                continue;

            Delivery? delivery = null;
            if (!await link.TryAsync(async brief => delivery = await TakeAsync(source, brief)))
            {
                // The run has probably ended. If not, it will call again.
                foreach (var other in called.Keys.Where(other => other.Run == source.Run))
                    called.TryRemove(other, out _);
            }
            if (delivery is not null)
                return delivery;
        }
    }

    void Remember(Source source)
    {
        if (called.TryAdd(source, true))
            turns.Writer.TryWrite(source);
    }

    async Task<Delivery?> TakeAsync(Source source, CancellationToken cancellation)
    {
        if (!consumers.TryGetValue(source, out var consumer))
        {
            consumer = await link.Streams.GetConsumerAsync(
                Names.Stream(source.Run, source.Generation), Names.Consumer(source.Dataset), cancellation);
            if (consumers.Count == MostConsumers)
                consumers.Clear();
            consumers[source] = consumer;
        }
        await foreach (var message in consumer.FetchNoWaitAsync<byte[]>(new() { MaxMsgs = 1 }, null, cancellation))
        {
            if (message.Metadata?.NumPending > 0)
                Remember(source);
            return new Delivery(source.Run, message, consumer.Info.Config.AckWait);
        }
        return null;
    }

    sealed record Source(string Run, uint Generation, string Dataset);
}
