using System.Runtime.ExceptionServices;

namespace RankEvolve;

static class Threads
{
    /// <summary>Runs the body once on each of several threads, and throws a failure as it was thrown.</summary>
    public static void Run(int threads, Action<int> body)
    {
        if (threads <= 1)
        {
            body(0);
            return;
        }
        try
        {
            Parallel.For(0, threads, body);
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }

    /// <summary>
    /// Hands out consecutive ranges of 0..count, each of the given size, to whichever thread is free.
    /// </summary>
    public static void OverRanges(int threads, int count, int size, Action<int, int> body)
    {
        var next = 0L;
        Run((int)Math.Min(threads, ((long)count + size - 1) / size), _ =>
        {
            for (long start; (start = Interlocked.Add(ref next, size) - size) < count;)
                body((int)start, (int)Math.Min(start + size, count));
        });
    }
}
