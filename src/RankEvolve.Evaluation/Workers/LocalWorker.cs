using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Workers;

/// <param name="Timeout">For one ranker on one job.</param>
/// <param name="MemoryBytes">The size of the worker's heap. A mapped corpus does not count.</param>
/// <param name="Threads">How many threads share a job's queries.</param>
sealed record WorkerLimits(TimeSpan Timeout, long MemoryBytes, int Threads)
{
    const int LongestSeconds = int.MaxValue / 1000;

    public static WorkerLimits Of(double timeoutSeconds, int? memoryMb = null, int? threads = null) => new(
        TimeSpan.FromSeconds(Math.Min(timeoutSeconds, LongestSeconds)),
        (long?)memoryMb << 20 ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2,
        threads ?? Environment.ProcessorCount);

    public WorkerLimits For(RankingJob job) =>
        this with { Timeout = TimeSpan.FromSeconds(Math.Min(Timeout.TotalSeconds * job.TimeScale, LongestSeconds)) };

    public RankerFailedException TimedOut() =>
        new(FailureKind.Timeout, $"It ran past the limit of {Timeout.TotalSeconds:0.###} s.");
}

/// <summary>
/// Ranks in one warm process on this machine, one ranker at a time, and replaces the process when it must.
/// </summary>
sealed class LocalWorker(WorkerLimits limits) : IRankingService
{
    readonly SemaphoreSlim turn = new(1);
    WorkerProcess process = new(limits);

    public int ProcessId => process.Id;

    public async Task<Rankings[]> RankAsync(
        CompiledRanker ranker, IReadOnlyList<RankingJob> jobs, int depth, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            // The pipes are read synchronously, on a thread that the pool will not miss.
            return await Task.Factory.StartNew(
                () => jobs.Select(job => Rank(ranker, job, depth, cancellation)).ToArray(),
                cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            turn.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await turn.WaitAsync();
        process.Dispose();
    }

    Rankings Rank(CompiledRanker ranker, RankingJob job, int depth, CancellationToken cancellation)
    {
        try
        {
            return Healthy().Rank(ranker, job, depth, cancellation);
        }
        catch (RankerFailedException failure) when (failure.Kind == FailureKind.Memory && process.HasRunOthers)
        {
            // Other rankers' channels may have filled the heap, so only a fresh process can tell whose fault it is.
            return Healthy().Rank(ranker, job, depth, cancellation);
        }
    }

    WorkerProcess Healthy()
    {
        if (process.IsSpent)
        {
            var spent = process;
            process = new WorkerProcess(limits);
            spent.Dispose();
        }
        return process;
    }
}
