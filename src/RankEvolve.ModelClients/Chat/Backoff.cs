using System.Diagnostics;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Chat;

/// <summary>The waits between one step's calls while its server is failing.</summary>
sealed class Backoff(ModelSettings settings)
{
    const double LongestSeconds = 60;

    readonly long started = Stopwatch.GetTimestamp();

    public int Failures { get; private set; }

    /// <summary>How long to wait after another failure, or nothing if that would outlast the allowed outage.</summary>
    public TimeSpan? Next(TimeSpan? asked)
    {
        // The jitter keeps steps that failed together from calling again together.
        var seconds = Math.Min(settings.RetrySeconds * Math.Pow(2, Failures++), LongestSeconds) *
            (1 + Random.Shared.NextDouble() / 4);
        var wait = TimeSpan.FromSeconds(Math.Max(seconds, asked?.TotalSeconds ?? 0));
        return (Stopwatch.GetElapsedTime(started) + wait).TotalSeconds <= settings.OutageSeconds ? wait : null;
    }
}
