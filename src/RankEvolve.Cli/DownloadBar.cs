using System.Diagnostics;
using RankEvolve.Data;
using RankEvolve.Data.Catalog;
using RankEvolve.Data.Datasets;

namespace RankEvolve.Cli;

/// <summary>Shows downloading, indexing or embedding: a bar on a terminal, or a line now and then.</summary>
sealed class DownloadBar : IProgress<DownloadProgress>, IProgress<IndexingProgress>, IProgress<WorkProgress>
{
    const int Width = 20;

    readonly bool plain = !Terminal.Progress.Profile.Capabilities.Interactive;
    readonly Stopwatch sinceShown = new();
    int shownLength;

    public void Report(DownloadProgress progress)
    {
        if (!IsDue(progress.Done))
            return;
        var size = $"{progress.Received / 1e6:N1}{(progress.Total is { } total ? $" of {total / 1e6:N1}" : "")} MB";
        var share = progress.Total > 0 ? (double)progress.Received / progress.Total.Value : 0;
        Show("Downloading", progress.File, share, size);
    }

    public void Report(IndexingProgress progress)
    {
        if (!IsDue(progress.Done))
            return;
        var state = $"{progress.Documents:N0} documents read{Left(progress.Left)}";
        Show("Indexing", progress.Corpus, progress.Share, state);
    }

    public void Report(WorkProgress progress)
    {
        if (IsDue(progress.Share >= 1))
            Show(progress.Doing, progress.What, progress.Share, $"{progress.Share * 100:F0}%{Left(progress.Left)}");
    }

    public static string Left(TimeSpan? time) => time switch
    {
        null => "",
        { TotalSeconds: < 2 } => ", nearly done",
        { TotalSeconds: < 90 and var seconds } => $", about {seconds:F0} s left",
        { TotalHours: >= 2 and var hours } => $", about {hours:F1} h left",
        { TotalMinutes: var minutes } => $", about {minutes:F0} min left",
    };

    bool IsDue(bool done)
    {
        if (done)
        {
            Redraw("");
            sinceShown.Reset();
            return false;
        }
        if (sinceShown.IsRunning && sinceShown.Elapsed.TotalSeconds < (plain ? 15 : 0.1))
            return false;
        sinceShown.Restart();
        return true;
    }

    void Show(string doing, string what, double share, string state)
    {
        var bar = new string('#', (int)(Width * Math.Min(1, share)));
        if (plain)
            Terminal.Note($"{doing} {what}: {state}");
        else
            Redraw(Terminal.Printable($"[{bar,-Width}] {state}  {what}"));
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
