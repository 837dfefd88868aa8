using System.Collections.Concurrent;
using System.Diagnostics;

namespace RankEvolve.Tests.Cluster;

/// <summary>A process that a test listens to, and kills as kill -9 does.</summary>
sealed class Running : IDisposable
{
    readonly Process process;

    public Running(Process process)
    {
        this.process = process;
        process.ErrorDataReceived += (_, line) => Log.Add(line.Data ?? "");
        process.BeginErrorReadLine();
        process.BeginOutputReadLine();
    }

    public Log Log { get; } = new();

    public async Task SucceedAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Log.Patience);
        Assert.True(process.ExitCode == 0, Log.ToString());
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
    }
}

/// <summary>Lines that arrive from other threads.</summary>
sealed class Log
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    readonly ConcurrentQueue<string> lines = [];

    public void Add(string line) => lines.Enqueue(line);

    public List<string> With(string text) => [.. lines.Where(line => line.Contains(text, StringComparison.Ordinal))];

    /// <summary>Waits for a line with the text, after as many such lines as are skipped.</summary>
    public async Task<string> HearAsync(string text, int skip = 0)
    {
        for (var clock = Stopwatch.StartNew(); With(text).Count <= skip; await Task.Delay(10))
            Assert.True(clock.Elapsed < Patience, $"No line has \"{text}\":\n{this}");
        return With(text)[skip];
    }

    public override string ToString() => string.Join('\n', lines);
}
