using System.Diagnostics;

namespace RankEvolve.Benchmarks;

static class Timing
{
    const int Rounds = 5;

    /// <summary>
    /// The median seconds of each action. They take turns, so that whatever else the machine does falls on all alike,
    /// and each is first run until the JIT has settled.
    /// </summary>
    public static double[] Race(params Action[] actions)
    {
        foreach (var action in actions)
            Repeat(action, seconds: 1);
        var rounds = Enumerable.Range(0, Rounds)
            .Select(_ => Array.ConvertAll(actions, action => Repeat(action, 0.15))).ToList();
        return [.. actions.Select((_, i) => Median(rounds.Select(round => round[i])))];
    }

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    static double Repeat(Action action, double seconds)
    {
        GC.Collect();
        var (clock, times) = (Stopwatch.StartNew(), 0);
        for (; clock.Elapsed.TotalSeconds < seconds; times++)
            action();
        return clock.Elapsed.TotalSeconds / times;
    }
}
