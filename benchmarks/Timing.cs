using System.Diagnostics;

namespace RankEvolve.Benchmarks;

static class Timing
{
    const int Rounds = 5;

    /// <summary>The CPU seconds that this process spends on an action, which other processes disturb least.</summary>
    public static double Cpu(Action action)
    {
        var before = Environment.CpuUsage.TotalTime;
        action();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    /// <summary>
    /// The median seconds of jobs that time themselves. They take turns, so that whatever else the machine does falls
    /// on all alike, and each is first run until the JIT has settled.
    /// </summary>
    public static double[] Race(params Func<double>[] jobs)
    {
        foreach (var job in jobs)
            Mean(job, atLeast: 2);
        var rounds = Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(jobs, job => Mean(job, 0.3))).ToList();
        return [.. jobs.Select((_, i) => Median(rounds.Select(round => round[i])))];
    }

    /// <summary>
    /// How many times as much work two threads do as one: when they share a job, and when each has a job to itself,
    /// which is all that the machine allows. Virtual cores vary from second to second, hence the many short rounds.
    /// </summary>
    public static (double Shared, double Apart) TwoThreads(Action<int> job)
    {
        Repeat(() => job(2), seconds: 1);
        var rounds = Enumerable.Range(0, 5 * Rounds).Select(_ =>
        {
            var (one, shared) = (Repeat(() => job(1), 0.1), Repeat(() => job(2), 0.1));
            GC.Collect();
            var rates = new double[2];
            Parallel.For(0, 2, thread => rates[thread] = 1 / Seconds(() => job(1), 0.1));
            return (Shared: one / shared, Apart: one * rates.Sum());
        }).ToList();
        return (Median(rounds.Select(round => round.Shared)), Median(rounds.Select(round => round.Apart)));
    }

    /// <summary>Runs a job of the JVM's, which takes some ten seconds to reach its full speed.</summary>
    public static Func<double> WarmedUp(Func<double> job)
    {
        Mean(job, atLeast: 15);
        return job;
    }

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    static double Mean(Func<double> job, double atLeast)
    {
        var (seconds, times) = (0.0, 0);
        for (; seconds < atLeast; times++)
            seconds += job();
        return seconds / times;
    }

    static double Repeat(Action action, double seconds)
    {
        GC.Collect();
        return Seconds(action, seconds);
    }

    static double Seconds(Action action, double atLeast)
    {
        var (clock, times) = (Stopwatch.StartNew(), 0);
        for (; clock.Elapsed.TotalSeconds < atLeast; times++)
            action();
        return clock.Elapsed.TotalSeconds / times;
    }
}
