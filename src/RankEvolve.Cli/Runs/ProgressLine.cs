using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Cli.Runs;

/// <summary>
/// A run's progress: a line for each new best, and a status that a terminal redraws and a log gets now and then.
/// </summary>
sealed class ProgressLine : IDisposable
{
    static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(10);

    readonly Lock gate = new();
    readonly bool live = Terminal.Progress.Profile.Capabilities.Interactive;
    string status = "";
    string stage = "";
    TimeSpan logged;
    int failures;

    public void Note(string message)
    {
        lock (gate)
        {
            var shown = status;
            Draw("");
            Terminal.Note(message);
            Draw(shown);
        }
    }

    public void Show(RunProgress progress)
    {
        var (step, budget, best, start, usage, elapsed) = progress;
        if (stage != progress.Stage)
            (stage, logged, failures) = (progress.Stage, TimeSpan.Zero, 0);
        failures += step.Outcome == Outcome.Failed ? 1 : 0;
        var place = $"{(stage == "" ? "" : $"{stage}, ")}step {step.Step}";
        if (best.Step == step.Step)
            Note($"{place}: new best, fitness {best.Fitness:F4}  {step.Idea}");

        var line = $"{place}/{budget}  training fitness {best.Fitness:F4} "
            + $"({(best.Fitness - start.Fitness).Signed()}{(start.Step < 0 ? $" over {start.Idea}" : "")})"
            + $"  {failures} failed  {(int)elapsed.TotalMinutes}:{elapsed.Seconds:00}"
            + DownloadBar.Left(step.Step < budget ? progress.Left : null)
            + (usage.Tokens > 0 ? $"  {Summary.Spent(usage)}" : "");
        lock (gate)
            Draw(line);
        if (!live && (elapsed - logged >= LogInterval || step.Step == budget))
        {
            logged = elapsed;
            Terminal.Note(line);
        }
    }

    public void Dispose()
    {
        lock (gate)
            Draw("");
    }

    void Draw(string line)
    {
        if (!live)
            return;
        line = line[..Math.Min(line.Length, Math.Max(Terminal.Progress.Profile.Width - 1, 0))];
        Console.Error.Write($"\r{line.PadRight(status.Length)}\r");
        status = line;
    }
}
