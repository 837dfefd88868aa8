using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.ObjectStore;

namespace RankEvolve.Cluster.Server;

/// <summary>A connection to the NATS server that outlasts restarts and outages. Safe for any thread.</summary>
sealed class ServerLink : IAsyncDisposable
{
    const int MostAttempts = 8;

    static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);
    static readonly TimeSpan Brief = TimeSpan.FromSeconds(3);

    readonly NatsConnection connection;
    CancellationTokenSource session = new();

    ServerLink(ServerAddress address)
    {
        Address = address;
        connection = new NatsConnection(address.Options with
        {
            Name = "rankevolve",
            ConnectTimeout = TimeSpan.FromSeconds(10),
            RequestTimeout = TimeSpan.FromSeconds(10),
            PingInterval = TimeSpan.FromSeconds(15),
            ReconnectWaitMin = Pause,
            ReconnectWaitMax = TimeSpan.FromSeconds(2),
        });
        Streams = new NatsJSContext(connection);
        Objects = new NatsObjContext(Streams);
    }

    public ServerAddress Address { get; }

    public INatsConnection Core => connection;

    public INatsJSContext Streams { get; }

    public INatsObjContext Objects { get; }

    /// <summary>Cancelled when the connection that is open now breaks.</summary>
    public CancellationToken Session => Volatile.Read(ref session).Token;

    /// <summary>The largest message that the server takes, with room left for headers.</summary>
    public int LargestMessage => (connection.ServerInfo?.MaxPayload ?? 1 << 20) - 1024;

    /// <exception cref="ClusterException">The server is not there, refuses us, or has no JetStream.</exception>
    public static async Task<ServerLink> OpenAsync(
        ServerAddress address, Action<string> note, CancellationToken cancellation)
    {
        var link = new ServerLink(address);
        try
        {
            await link.ConnectAsync(cancellation);
            link.Narrate(note);
            return link;
        }
        catch
        {
            await link.DisposeAsync();
            throw;
        }
    }

    /// <summary>Waits out any outage, and repeats an action that one has broken.</summary>
    /// <exception cref="ClusterException">The server is there, and the action fails all the same.</exception>
    public async Task<T> PersistAsync<T>(Func<CancellationToken, Task<T>> action, CancellationToken cancellation)
    {
        for (var failures = 0; ; await Task.Delay(Pause, cancellation))
        {
            if (connection.ConnectionState == NatsConnectionState.Failed)
                throw ServerErrors.Refused(Address);
            if (connection.ConnectionState != NatsConnectionState.Open)
                continue;

            using var attempt = CancellationTokenSource.CreateLinkedTokenSource(cancellation, Session);
            try
            {
                return await action(attempt.Token);
            }
            catch (Exception error) when (IsFault(error))
            {
                cancellation.ThrowIfCancellationRequested();
                if (!attempt.IsCancellationRequested && (IsFinal(error) || ++failures == MostAttempts))
                    throw ServerErrors.Failed(Address, error);
            }
        }
    }

    /// <inheritdoc cref="PersistAsync{T}"/>
    public Task PersistAsync(Func<CancellationToken, Task> action, CancellationToken cancellation) => PersistAsync(
        async attempt =>
        {
            await action(attempt);
            return true;
        },
        cancellation);

    /// <summary>One short attempt, for what is soon repeated or can be done without.</summary>
    public async Task<bool> TryAsync(Func<CancellationToken, Task> action)
    {
        if (connection.ConnectionState != NatsConnectionState.Open)
            return false;
        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(Session);
        attempt.CancelAfter(Brief);
        try
        {
            await action(attempt.Token).WaitAsync(attempt.Token);
            return !attempt.IsCancellationRequested;
        }
        catch (Exception error) when (IsFault(error))
        {
            return false;
        }
    }

    /// <summary>The reply to a request, or null if no one listens to the subject.</summary>
    public async Task<byte[]?> AskAsync(string subject, byte[] question, CancellationToken cancellation)
    {
        try
        {
            var reply = await connection.RequestAsync<byte[], byte[]>(
                subject, question, cancellationToken: cancellation);
            return reply.Data ?? [];
        }
        catch (NatsNoRespondersException)
        {
            return null;
        }
    }

    /// <summary>Fails once the client has given up reconnecting, which it does when its login is refused.</summary>
    public async Task GuardAsync(CancellationToken cancellation)
    {
        while (connection.ConnectionState != NatsConnectionState.Failed)
            await Task.Delay(Brief, cancellation);
        throw ServerErrors.Refused(Address);
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();

    static bool IsFault(Exception error) => error is NatsException or OperationCanceledException or TimeoutException;

    // A stream that is missing is about to be made again, and 10008 is "temporarily unavailable".
    static bool IsFinal(Exception error) =>
        error is NatsPayloadTooLargeException or NatsJSApiException { Error: { Code: not 404, ErrCode: not 10008 } };

    async Task ConnectAsync(CancellationToken cancellation)
    {
        try
        {
            await connection.ConnectAsync().AsTask().WaitAsync(cancellation);
        }
        catch (NatsException error)
        {
            throw ServerErrors.NotConnected(Address, error);
        }
        if (connection.ServerInfo?.JetStreamAvailable != true)
            throw new ClusterException($"The server at {Address} has no JetStream. Start it as `nats-server -js`.");
    }

    void Narrate(Action<string> note)
    {
        var lost = false;
        connection.ConnectionDisconnected += async (_, _) =>
        {
            lost = true;
            note($"Lost the NATS server at {Address}. Waiting for it to come back.");
            await Interlocked.Exchange(ref session, new CancellationTokenSource()).CancelAsync();
        };
        connection.ConnectionOpened += (_, _) =>
        {
            if (lost)
                note($"The NATS server at {Address} is back.");
            return default;
        };
    }
}
