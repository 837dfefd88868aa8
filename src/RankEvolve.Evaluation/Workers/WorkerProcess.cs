using System.Diagnostics;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Workers;

/// <summary>The parent's end of one worker process. One thread at a time, but for <see cref="Kill"/>.</summary>
sealed class WorkerProcess : IDisposable
{
    // Unloaded rankers leave a little behind in the runtime, outside the heap that is measured.
    const int MostRankers = 1000;

    readonly WorkerLimits limits;
    readonly Process process;
    readonly BinaryWriter input;
    readonly BinaryReader output;
    readonly Task<string> firstError;
    readonly HashSet<(string Index, string Learned, string Queries)> querySets = [];
    readonly HashSet<(string Index, string Learned)> learnedSets = [];
    CompiledRanker? loaded;
    int rankers;
    bool ready;

    public WorkerProcess(WorkerLimits limits)
    {
        this.limits = limits;
        process = WorkerLauncher.Start(limits.MemoryBytes);
        input = new BinaryWriter(new BufferedStream(process.StandardInput.BaseStream, 1 << 16));
        output = new BinaryReader(new BufferedStream(process.StandardOutput.BaseStream, 1 << 16));
        firstError = ReadFirstErrorAsync(process.StandardError);
    }

    public int Id => process.Id;

    /// <summary>Whether it has died or grown, and should be replaced.</summary>
    public bool IsSpent { get => field || process.HasExited; private set; }

    public bool HasRunOthers => rankers > 1;

    public Rankings Rank(CompiledRanker ranker, RankingJob job, int depth, CancellationToken cancellation)
    {
        using var onCancel = cancellation.Register(Kill);
        AwaitStart(cancellation);
        using var timeout = new CancellationTokenSource(limits.For(job).Timeout);
        using var onTimeout = timeout.Token.Register(Kill);
        WorkerAnswer answer;
        string message;
        try
        {
            Request(ranker, job, depth).Write(input);
            answer = (WorkerAnswer)output.ReadByte();
            var rankings = answer == WorkerAnswer.Ranked ? Rankings.Read(output) : null;
            message = rankings is null ? output.ReadString() : "";
            IsSpent = output.ReadInt64() > limits.MemoryBytes * 3 / 4 || rankers >= MostRankers
                || answer > WorkerAnswer.Threw;
            if (rankings is not null)
                return rankings;
        }
        catch (IOException)
        {
            IsSpent = true;
            cancellation.ThrowIfCancellationRequested();
            throw timeout.IsCancellationRequested ? limits.For(job).TimedOut() : Crash();
        }
        throw answer switch
        {
            WorkerAnswer.Threw => new RankerFailedException(FailureKind.Threw, message),
            WorkerAnswer.OutOfMemory => OutOfMemory(),
            _ => new IOException(message),
        };
    }

    public void Dispose()
    {
        Kill();
        process.WaitForExit();
        process.Dispose();
    }

    static async Task<string> ReadFirstErrorAsync(StreamReader errors)
    {
        var first = "";
        while (await errors.ReadLineAsync() is { } line)
            first = first.Length > 0 ? first : line;
        return first;
    }

    void Kill() => process.Kill();

    void AwaitStart(CancellationToken cancellation)
    {
        try
        {
            ready = ready || output.ReadBoolean();
        }
        catch (IOException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new IOException($"The worker process did not start. {firstError.Result}");
        }
    }

    WorkerRequest Request(CompiledRanker ranker, RankingJob job, int depth)
    {
        var isNew = !ReferenceEquals(ranker, loaded);
        (loaded, rankers) = (ranker, rankers + (isNew ? 1 : 0));
        var queries = querySets.Add((job.IndexPath, job.Learned.Hash, job.Queries.Hash)) ? job.Queries.Bytes : [];
        var learned = learnedSets.Add((job.IndexPath, job.Learned.Hash)) ? job.Learned.Bytes : [];
        return new WorkerRequest(
            isNew ? ranker.Assembly : [], isNew ? ranker.Symbols : [], job.IndexPath, job.Vectors?.Path ?? "",
            job.Queries.Hash, queries, job.Learned.Hash, learned, depth, limits.Threads);
    }

    RankerFailedException OutOfMemory() =>
        new(FailureKind.Memory, $"It ran past the memory limit of {limits.MemoryBytes >> 20} MB.");

    RankerFailedException Crash()
    {
        process.WaitForExit();
        return firstError.Result switch
        {
            var text when text.Contains("Stack overflow", StringComparison.OrdinalIgnoreCase) =>
                new(FailureKind.Crashed, "It overflowed the stack. Look for recursion without an end."),
            var text when text.Contains("Out of memory", StringComparison.OrdinalIgnoreCase) => OutOfMemory(),
            var text => new(FailureKind.Crashed, $"The worker died with status {process.ExitCode}. {text}".TrimEnd()),
        };
    }
}
