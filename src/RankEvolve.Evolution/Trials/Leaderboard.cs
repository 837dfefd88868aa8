using System.Collections.Concurrent;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Trials;

/// <summary>The best program so far, and what has been seen before. Trials enter in the order of their steps.</summary>
sealed class Leaderboard
{
    readonly bool rejectsSameRanking;
    readonly ConcurrentDictionary<string, int> codes = new();
    readonly Dictionary<string, (int Step, double Merit)> rankings = [];

    public Leaderboard(IReadOnlyList<Scored> starts, bool rejectsSameRanking)
    {
        this.rejectsSameRanking = rejectsSameRanking;
        Best = Scored.Ranked(starts).First();
        foreach (var start in starts)
        {
            codes.TryAdd(start.Shape.Hash, 0);
            rankings[start.Measurement.RankingHash] = (start.Step, start.Merit);
        }
    }

    public Scored Best { get; private set; }

    /// <summary>The last step that was entered.</summary>
    public int Step { get; private set; }

    /// <summary>Why this code is nothing new, going by the steps up to the horizon. Safe for any thread.</summary>
    public string? Repeats(CodeShape shape, int horizon) =>
        codes.TryGetValue(shape.Hash, out var step) && step <= horizon
            ? $"The code is that of {Name(step)}, but for comments and layout."
            : null;

    /// <summary>Takes in the next step, and marks it if it is nothing new.</summary>
    public Trial Enter(Trial trial)
    {
        if (trial is Scored scored)
            trial = Rank(scored);
        if (trial is { HasCode: true, Outcome: not Outcome.Sampled })
            codes.TryAdd(trial.Shape.Hash, trial.Step);
        Step = trial.Step;
        return trial;
    }

    static string Name(int step) => step > 0 ? $"step {step}" : "a seed";

    Scored Rank(Scored trial)
    {
        // Two steps that were in flight together can come up with the same code.
        if (Repeats(trial.Shape, Step) is { } repeat)
            return trial with { Outcome = Outcome.Duplicate, Detail = repeat };

        // Size or time can make a program better than one that ranks the same.
        var hash = trial.Measurement.RankingHash;
        if (rejectsSameRanking && rankings.TryGetValue(hash, out var twin) && twin.Merit >= trial.Merit)
        {
            var detail = $"It ranks exactly as {Name(twin.Step)} does.";
            return trial with { Outcome = Outcome.SameRanking, Detail = detail };
        }

        rankings[hash] = (trial.Step, trial.Merit);
        if (trial.Merit > Best.Merit)
            Best = trial;
        return trial;
    }
}
