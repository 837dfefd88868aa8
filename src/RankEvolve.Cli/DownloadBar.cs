using System.Diagnostics;
using RankEvolve.Evaluation.Catalog;

namespace RankEvolve.Cli;

/// <summary>A download's progress on standard error: a bar on a terminal, and otherwise a line now and then.</summary>
sealed class DownloadBar : IProgress<DownloadProgress>
{
    const int Width = 20;

    readonly bool plain = !Terminal.Progress.Profile.Capabilities.Interactive;
    readonly Stopwatch sinceShown = new();
    int shownLength;

    public void Report(DownloadProgress progress)
    {
        if (progress.Done)
        {
            Redraw("");
            sinceShown.Reset();
            return;
        }
        if (sinceShown.IsRunning && sinceShown.Elapsed.TotalSeconds < (plain ? 15 : 0.1))
            return;
        sinceShown.Restart();

        var size = $"{progress.Received / 1e6:N1}{(progress.Total is { } total ? $" of {total / 1e6:N1}" : "")} MB";
        var filled = progress.Total > 0 ? (int)Math.Min(Width, Width * progress.Received / progress.Total.Value) : 0;
        if (plain)
            Terminal.Note($"Downloading {progress.File}: {size}");
        else
            Redraw($"[{new string('#', filled),-Width}] {size}  {progress.File}");
    }

    void Redraw(string line)
    {
        if (plain)
            return;
        line = line[..Math.Min(line.Length, Terminal.Progress.Profile.Width - 1)];
        Console.Error.Write($"\r{line.PadRight(shownLength)}\r");
        shownLength = line.Length;
    }
}
