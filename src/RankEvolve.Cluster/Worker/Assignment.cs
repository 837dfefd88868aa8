using RankEvolve.Cluster.Messages;
using RankEvolve.Cluster.Server;
using RankEvolve.Evaluation;

namespace RankEvolve.Cluster.Worker;

/// <summary>One job in a worker's hands: its heartbeats, its report and its acknowledgement.</summary>
sealed class Assignment(ServerLink link, Delivery delivery, Job job)
{
    const int MostDeaths = 3;

    static readonly TimeSpan LongestBeat = TimeSpan.FromSeconds(2);
    static readonly TimeSpan SignalDelay = TimeSpan.FromMilliseconds(250);

    /// <summary>Does the job and reports on it. If the worker stops or breaks, the job is given back.</summary>
    public async Task CarryOutAsync(JobRunner runner, CancellationToken stopping)
    {
        using var wanted = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var beating = Task.WhenAll(RepeatAsync(BeatAsync, wanted.Token), RepeatAsync(CheckAsync, wanted.Token));
        try
        {
            await CheckAsync();
            wanted.Token.ThrowIfCancellationRequested();
            await SendAsync(await RunAsync(runner, wanted.Token), wanted.Token);
        }
        catch (OperationCanceledException) when (wanted.IsCancellationRequested && !stopping.IsCancellationRequested)
        {
            // Another worker was quicker, the ranker failed elsewhere, or the run is over.
            await SettleAsync();
        }
        catch (ClusterException error)
        {
            await TrySendAsync(new Report(job.Id, JobStatus.Hindered, error.Message));
        }
        catch (Exception error) when (error is OperationCanceledException or IOException or UnauthorizedAccessException)
        {
            await TrySendAsync(new Report(job.Id, JobStatus.Returned));
            throw;
        }
        finally
        {
            await wanted.CancelAsync();
            await beating.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        async Task CheckAsync()
        {
            if (!await IsWantedAsync())
                await wanted.CancelAsync();
        }
    }

    /// <summary>Whether the job may still matter. Only the coordinator's word or its absence says no.</summary>
    async Task<bool> IsWantedAsync()
    {
        var wanted = true;
        await link.TryAsync(async brief =>
            wanted = await link.AskAsync(Names.Wanted(delivery.Run), BitConverter.GetBytes(job.Id), brief) is [1]);
        return wanted;
    }

    async Task<Report> RunAsync(JobRunner runner, CancellationToken cancellation)
    {
        if (delivery.Message.Metadata?.NumDelivered > MostDeaths)
            return new(job.Id, JobStatus.Failed, $"{MostDeaths} workers died while running it.", FailureKind.Crashed);
        try
        {
            return new Report(job.Id, JobStatus.Ranked, Rankings: await runner.RankAsync(job, cancellation));
        }
        catch (RankerFailedException failure)
        {
            // Slurm and systemd signal every process of a job. The ranker's may die before this one has heard.
            if (failure.Kind == FailureKind.Crashed)
                await Task.Delay(SignalDelay, cancellation);
            return new Report(job.Id, JobStatus.Failed, failure.Message, failure.Kind);
        }
    }

    async Task SendAsync(Report report, CancellationToken cancellation)
    {
        var bytes = report.ToBytes();
        if (bytes.Length > link.LargestMessage)
        {
            var (bucket, name, whole) = (Bucket.Results(link, delivery.Run), Names.NewId(), bytes);
            await link.PersistAsync(attempt => bucket.PutAsync(name, new MemoryStream(whole), attempt), cancellation);
            bytes = new Report(job.Id, JobStatus.Stored, name).ToBytes();
        }

        // A coordinator that does not listen is either dead, or will queue its open jobs again when it is back.
        await link.PersistAsync(attempt => link.AskAsync(Names.Reports(delivery.Run), bytes, attempt), cancellation);
        await SettleAsync();
    }

    // If the coordinator does not hear, the job stays unacknowledged and is delivered again.
    async Task TrySendAsync(Report report)
    {
        if (await link.TryAsync(brief => link.AskAsync(Names.Reports(delivery.Run), report.ToBytes(), brief)))
            await SettleAsync();
    }

    async Task SettleAsync() =>
        await link.TryAsync(async brief => await delivery.Message.AckAsync(cancellationToken: brief));

    async Task BeatAsync() =>
        await link.TryAsync(async brief => await delivery.Message.AckProgressAsync(cancellationToken: brief));

    async Task RepeatAsync(Func<Task> action, CancellationToken cancellation)
    {
        var interval = delivery.Timeout / 5 < LongestBeat ? delivery.Timeout / 5 : LongestBeat;
        while (true)
        {
            await Task.Delay(interval, cancellation);
            await action();
        }
    }
}
