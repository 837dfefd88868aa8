using RankEvolve.Cluster.Messages;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Cluster.Worker;

/// <summary>Compiles, checks and runs one job at a time, by the same code as a run on one machine.</summary>
sealed class JobRunner(Downloads downloads, int threads) : IAsyncDisposable
{
    const int MostCompiled = 32;

    readonly List<CompiledRanker> compiled = [];
    (LocalWorker Worker, WorkerLimits Limits)? local;

    /// <exception cref="Evaluation.RankerFailedException">The ranker failed.</exception>
    /// <exception cref="ClusterException">The inputs could not be had, or the ranker could not be started.</exception>
    public async Task<Rankings> RankAsync(Job job, CancellationToken cancellation)
    {
        var worker = await WorkerForAsync(job.Limits with { Threads = Math.Clamp(job.Limits.Threads, 1, threads) });
        var ranker = await Task.Run(() => Compile(job.Code), cancellation);
        var queries = await downloads.QueriesAsync(job.Queries, bytes => new QuerySet(bytes), cancellation);
        var learned = job.Learned is null
            ? LearnedSet.Empty
            : await downloads.QueriesAsync(job.Learned, bytes => new LearnedSet(bytes), cancellation);
        using var corpus = await downloads.HoldAsync(job.Corpus, SearchIndex.Open, cancellation);
        using var vectors =
            job.Vectors is null ? null : await downloads.HoldAsync(job.Vectors, VectorIndex.Open, cancellation);
        try
        {
            var here = new RankingJob(job.Dataset, job.Corpus, downloads.PathOf(job.Corpus), Cut(queries, job.Slice))
            {
                Learned = learned,
                Vectors = job.Vectors is { } hash ? new CachedFile(hash, downloads.PathOf(hash)) : null,
            };
            return (await worker.RankAsync(ranker, [here], job.Depth, cancellation))[0];
        }
        catch (IOException error)
        {
            // Such as a memory limit that no process starts under. It must end the run, and not every worker.
            throw new ClusterException(error.Message, error);
        }
        finally
        {
            // Cancelling kills the process, and the next ranker must not be blamed for its death.
            if (cancellation.IsCancellationRequested)
                await DisposeAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (local is var (worker, _))
            await worker.DisposeAsync();
        local = null;
    }

    static QuerySet Cut(QuerySet queries, Slice slice) => slice.Count == queries.Count
        ? queries
        : QuerySet.Of([.. queries.Read().Skip(slice.Start).Take(slice.Count)]);

    async Task<LocalWorker> WorkerForAsync(WorkerLimits limits)
    {
        if (local?.Limits != limits)
            await DisposeAsync();
        return (local ??= (new LocalWorker(limits), limits)).Worker;
    }

    CompiledRanker Compile(string code)
    {
        if (compiled.Find(ranker => ranker.Code == code) is { } known)
            return known;
        compiled.Add(RankerCompiler.Compile(code));
        if (compiled.Count > MostCompiled)
            compiled.RemoveAt(0);
        return compiled[^1];
    }
}
