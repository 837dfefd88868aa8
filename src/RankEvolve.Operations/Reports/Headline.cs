using RankEvolve.Evolution.Trials;

namespace RankEvolve.Operations.Reports;

sealed record Tile(string Label, string Value, string Note, string Tone = "");

/// <summary>What a reader should know about a run before anything else.</summary>
sealed record Headline(string Status, string Tone, string Title, string Statement, IReadOnlyList<Tile> Tiles)
{
    public static Headline Of(RunSnapshot run) => run.Verdict is { } verdict ? Finished(run, verdict) : Unfinished(run);

    static Headline Finished(RunSnapshot run, Verdict verdict)
    {
        var (seed, best) = (verdict.Seed, verdict.Best);
        var gain = verdict.MainGain;
        var (tone, title) = (verdict, gain) switch
        {
            ({ Failed.Count: > 0 }, null) => ("bad", "A ranker failed on the held-out data"),
            ({ Winner.Step: 0 }, not { Role: RivalRole.Baseline }) => ("flat", "No step improved on the seed"),
            (_, null) => ("flat", "The winner is untested on held-out data"),
            (_, { Test.Count: < Gain.FewestQueries }) => ("flat", "Too few held-out queries to tell"),
            (_, { IsSignificant: false }) => ("flat", "No significant change on held-out data"),
            (_, { Test.MeanDifference: < 0 }) => ("bad", $"The winner is worse than {gain.Against} on held-out data"),
            ({ Winner.Step: < 0 }, _) => ("good", $"{run.Winner.Idea} as it is beats {gain.Against} on held-out data"),
            _ => ("good", $"The winner beats {gain.Against} on held-out data"),
        };
        Tile[] quality = (gain?.Test, best.HeldOut) is ({ } test, { } heldOut)
            ?
            [
                gain!.Lacking == 0
                    ? Fitness("Held-out fitness", new(heldOut - test.MeanDifference, heldOut)) with { Tone = tone }
                    : new("Held-out fitness", new Change(0, test.MeanDifference).By, "on the shared queries", tone),
                new("Significance", test.P(), $"{test.Wins:N0} queries better, {test.Losses:N0} worse"),
            ]
            : [Fitness("Training fitness", new(seed.Training, best.Training))];
        return new Headline(
            "Finished",
            tone,
            title,
            verdict.Statement(),
            [.. quality, Latency(seed.MsPerQuery, best.MsPerQuery), Size(seed.Size, best.Size), Cost(run)]);
    }

    static Headline Unfinished(RunSnapshot run)
    {
        const string Caveat = "These figures are from the training queries, which flatter the best program.";
        var (seed, best) = (run.Seed, run.Winner);

        // There is no latency yet: the seed was timed cold, and the others beside whatever else was running.
        var fitness = Fitness("Training fitness", new(seed.Fitness!.Value, best.Fitness!.Value));
        Tile[] tiles = [fitness, Size(seed.Size, best.Size), Cost(run)];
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

    static Tile Latency(double seed, double best) =>
        new("Latency", $"× {best / seed:F2}", $"{seed:F3} → {best:F3} ms a query");

    static Tile Size(double seed, double best) =>
        new("Size", $"× {best / seed:F2}", $"{seed:N0} → {best:N0} tokens of code");

    static Tile Cost(RunSnapshot run)
    {
        var (usage, time) = (run.Store.Usage, TimeSpan.FromSeconds(run.Store.Seconds));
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
