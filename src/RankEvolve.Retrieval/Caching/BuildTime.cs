using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Times the building of what rankers share, such as a channel's postings. It happens in whichever query first needs
/// them, but is no cost of that ranker's queries. Dispose of it on the thread that started it.
/// </summary>
readonly ref struct BuildTime
{
    [ThreadStatic]
    static int depth;
    static long ticks;

    readonly long started;

    BuildTime(long started) => this.started = started;

    /// <summary>The sum over all threads since the process started.</summary>
    public static TimeSpan Total => Stopwatch.GetElapsedTime(0, Interlocked.Read(ref ticks));

    public static BuildTime Start() => new(depth++ == 0 ? Stopwatch.GetTimestamp() : 0);

    /// <summary>The value, counting the time to make it or to wait for the thread that does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Of<T>(Lazy<T> value) => value.IsValueCreated ? value.Value : Make(value);

    public void Dispose()
    {
        if (--depth == 0)
            Interlocked.Add(ref ticks, Stopwatch.GetTimestamp() - started);
    }

    static T Make<T>(Lazy<T> value)
    {
        using var timed = Start();
        return value.Value;
    }
}
