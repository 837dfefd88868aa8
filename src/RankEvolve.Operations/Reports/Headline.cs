using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Operations.Reports;

sealed record Tile(string Label, string Value, string Note, string Tone = "");

/// <summary>What a reader should know about a run before anything else.</summary>
sealed record Headline(string Status, string Tone, string Title, string Statement, IReadOnlyList<Tile> Tiles)
{
    public static Headline Of(RunSnapshot run) => run.Verdict is { } verdict ? Finished(run, verdict) : Unfinished(run);

    static Headline Finished(RunSnapshot run, Verdict verdict)
    {
        var (start, best) = (verdict.Start ?? verdict.Seed, verdict.Best);
        var startName = verdict.Start is null ? run.Seed.Idea : verdict.StartName;
        var (tone, title) = TitleOf(verdict);
        Tile[] quality = (verdict.MainGain, best.HeldOut) is ({ } gain, { } heldOut)
            ? [HeldOut(gain, heldOut) with { Tone = tone }, Significance(gain)]
            : [Fitness($"Training fitness, against {startName}", new(start.Training, best.Training))];
        Tile[] costs = [Latency(startName, start.MsPerQuery, best.MsPerQuery), Size(startName, start.Size, best.Size)];
        return new Headline(
            "Finished", tone, title, string.Join(' ', verdict.Findings()), [.. quality, .. costs, Cost(run)]);
    }

    static (string Tone, string Title) TitleOf(Verdict verdict) => verdict.MainGain switch
    {
        null when verdict.Failed.Count > 0 => ("bad", "A ranker failed on the held-out data"),
        { IsSignificant: true, Test.MeanDifference: < 0 } gain =>
            ("bad", $"The winner is worse than {gain.Against} on held-out data"),
        { IsGain: true } gain => ("good", $"The winner beats {gain.Against} on held-out data"),
        _ when verdict.IsUnchanged => ("flat", $"The search added nothing to {verdict.StartName}"),
        null => ("flat", "The winner is untested on held-out data"),
        { Test.Count: < Gain.FewestQueries } => ("flat", "Too few held-out queries to tell"),
        { IsDoubtful: true } gain => ("flat", $"{gain.Against} is too incomplete to compare with"),
        var gain => ("flat", $"No significant change from {gain.Against} on held-out data"),
    };

    static Tile HeldOut(Gain gain, double winners)
    {
        var (label, change) = ($"Held-out fitness, against {gain.Against}", gain.Test.MeanDifference);
        var before = gain.Fitness ?? winners - change;
        return gain.Lacking == 0
            ? Fitness(label, new(before, before + change))
            : new(label, new Change(0, change).By, "on the shared queries");
    }

    static Tile Significance(Gain gain) =>
        new("Significance", gain.Test.P(), $"{gain.Test.Wins:N0} queries better, {gain.Test.Losses:N0} worse");

    static Headline Unfinished(RunSnapshot run)
    {
        const string Caveat = "These figures are from the training queries, which flatter the best program.";
        var (seed, best) = (Scored.Ranked(run.Starts).First(), run.Winner);

        // There is no latency yet: the seed was timed cold, and the others beside whatever else was running.
        var fitness = Fitness($"Training fitness, against {seed.Idea}", new(seed.Fitness, best.Fitness));
        Tile[] tiles = [fitness, Size(seed.Idea, seed.Size, best.Size), Cost(run)];
        var place = $"step {run.StepCount:N0} of {run.Settings.Budget.Steps:N0}";
        return run.UnderWay
            ? new("Under way", "live", $"The run is at {place}", $"{Caveat} The verdict comes when it ends.", tiles)
            : new(
                "Stopped",
                "flat",
                $"The run stopped at {place}",
                $"{Caveat} For a verdict, finish the run with rankevolve resume.",
                tiles);
    }

    static Tile Fitness(string label, Change change) => new(label, change.By, $"{change.Before} → {change.After}");

    static Tile Latency(string rival, double seed, double best) =>
        new($"Latency, against {rival}", $"× {best / seed:F2}", $"{seed:F3} → {best:F3} ms a query");

    static Tile Size(string rival, double seed, double best) =>
        new($"Size, against {rival}", $"× {best / seed:F2}", $"{seed:N0} → {best:N0} tokens of code");

    static Tile Cost(RunSnapshot run)
    {
        var (usage, time) = (run.Store.Usage, TimeSpan.FromSeconds(run.Store.SecondsInAll));
        var duration = time.TotalMinutes switch
        {
            < 2 => $"{time.TotalSeconds:F0} s",
            < 120 => $"{time.TotalMinutes:F0} min",
            _ => $"{time.TotalHours:F1} h",
        };
        return usage switch
        {
            { Tokens: 0 } => new("Time", duration, "no model tokens counted"),
            { Cost: > 0 } => new("Cost", $"{usage.Cost:0.00##}", $"{usage.Tokens:N0} tokens in {duration}"),
            _ => new("Time", duration, $"{usage.Tokens:N0} tokens, not priced"),
        };
    }
}
