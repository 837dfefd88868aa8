using NATS.Client.JetStream;
using NATS.Client.ObjectStore;
using NATS.Client.ObjectStore.Models;

namespace RankEvolve.Cluster.Server;

/// <summary>A bucket of the object store, for what is too large for a message. Objects are streamed.</summary>
sealed class Bucket(ServerLink link, NatsObjConfig config)
{
    const int LargestChunk = 512 << 10;

    static readonly TimeSpan LongestStall = TimeSpan.FromSeconds(60);

    /// <summary>Corpora and query sets by their hashes, which all runs share.</summary>
    public static Bucket Inputs(ServerLink link) =>
        new(link, new NatsObjConfig("rankevolve-inputs") { MaxAge = TimeSpan.FromDays(30) });

    /// <summary>One run's large results, until it has read them.</summary>
    public static Bucket Results(ServerLink link, string run) =>
        new(link, new NatsObjConfig(Names.Results(run)) { MaxAge = TimeSpan.FromHours(1) });

    public async Task CreateAsync(CancellationToken cancellation)
    {
        try
        {
            await link.Objects.GetObjectStoreAsync(config.Bucket, cancellation);
        }
        catch (NatsJSApiException error) when (error.Error.Code == 404)
        {
            await link.Objects.CreateObjectStoreAsync(config, cancellation);
        }
    }

    public async Task<bool> HasAsync(string name, CancellationToken cancellation)
    {
        try
        {
            await (await OpenAsync(cancellation)).GetInfoAsync(name, cancellationToken: cancellation);
            return true;
        }
        catch (Exception error) when (error is NatsObjNotFoundException or NatsJSApiException { Error.Code: 404 })
        {
            return false;
        }
    }

    public async Task PutAsync(string name, Stream content, CancellationToken cancellation)
    {
        var chunks = new MetaDataOptions { MaxChunkSize = Math.Min(LargestChunk, 1 << int.Log2(link.LargestMessage)) };
        var item = new ObjectMetadata { Name = name, Options = chunks };
        try
        {
            await (await OpenAsync(cancellation)).PutAsync(item, content, leaveOpen: true, cancellation);
        }
        catch when (item is { Nuid: not null, Digest: null })
        {
            // The client leaves the chunks of a broken upload, and they could keep a full disk full.
            await link.TryAsync(async brief => await link.Streams.PurgeStreamAsync(
                $"OBJ_{config.Bucket}", new() { Filter = $"$O.{config.Bucket}.C.{item.Nuid}" }, brief));
            throw;
        }
    }

    /// <summary>Replaces the stream's content with the object. False if that is missing or damaged.</summary>
    public async Task<bool> GetAsync(string name, Stream target, CancellationToken cancellation)
    {
        target.SetLength(0);

        // The client waits for ever for chunks that were removed under it.
        using var stall = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var seen = 0L;
        await using var watchdog = new Timer(_ => CancelIfStalled(), null, LongestStall, LongestStall);
        try
        {
            await (await OpenAsync(stall.Token)).GetAsync(name, target, leaveOpen: true, stall.Token);
            return true;
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested
            && error is NatsObjException or NatsJSApiException { Error.Code: 404 } or OperationCanceledException)
        {
            return false;
        }

        void CancelIfStalled()
        {
            var position = target.Position;
            if (Interlocked.Exchange(ref seen, position) == position)
                stall.Cancel();
        }
    }

    public Task TryDeleteAsync(string name) =>
        link.TryAsync(async brief => await (await OpenAsync(brief)).DeleteAsync(name, brief));

    ValueTask<INatsObjStore> OpenAsync(CancellationToken cancellation) =>
        link.Objects.GetObjectStoreAsync(config.Bucket, cancellation);
}
