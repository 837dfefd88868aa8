using System.Collections.Concurrent;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Trials;

/// <summary>
/// The best programs so far, and what has been seen before. Trials enter in the order of their steps.
/// </summary>
sealed class Leaderboard
{
    // Twice the finalists, since under a latency limit some were only lucky with their timing.
    const int MostLeaders = 16;

    readonly bool rejectsSameRanking;
    readonly ConcurrentDictionary<string, int> codes = new();
    readonly Dictionary<string, (int Step, double? Merit)> rankings = [];

    public Leaderboard(IReadOnlyList<Trial> starts, bool rejectsSameRanking)
    {
        (Starts, Best, this.rejectsSameRanking) = (starts, Trial.Ranked(starts).First(), rejectsSameRanking);
        foreach (var start in starts)
        {
            codes.TryAdd(start.Shape.Hash, 0);
            rankings[start.Measurement!.RankingHash] = (start.Step, start.Merit);
        }
    }

    /// <summary>The seeds that the search goes on from.</summary>
    public IReadOnlyList<Trial> Starts { get; }

    public Trial Best { get; private set; }

    /// <summary>The best programs that are fitter than every start, whether or not a strategy keeps them.</summary>
    public IReadOnlyList<Trial> Leaders { get; private set; } = [];

    /// <summary>The last step that was entered.</summary>
    public int Step { get; private set; }

    public int StepsSinceBest => Step - Math.Max(Best.Step, 0);

    /// <summary>Why this code is nothing new, going by the steps up to the horizon. Safe for any thread.</summary>
    public string? Repeats(CodeShape shape, int horizon) =>
        codes.TryGetValue(shape.Hash, out var step) && step <= horizon
            ? $"The code is that of {Name(step)}, but for comments and layout."
            : null;

    /// <summary>Takes in the next step, and marks it if it is nothing new.</summary>
    public Trial Enter(Trial trial)
    {
        if (trial.Measurement is not null)
            trial = Rank(trial);
        if (trial is { Code: not null, Outcome: not Outcome.Sampled })
            codes.TryAdd(trial.Shape.Hash, trial.Step);
        Step = trial.Step;
        return trial;
    }

    static string Name(int step) => step > 0 ? $"step {step}" : "a seed";

    Trial Rank(Trial trial)
    {
        // Two steps that were in flight together can come up with the same code.
        if (Repeats(trial.Shape, Step) is { } repeat)
            return trial with { Outcome = Outcome.Duplicate, Detail = repeat };

        // Size or time can make a program better than one that ranks the same.
        var hash = trial.Measurement!.RankingHash;
        if (rejectsSameRanking && rankings.TryGetValue(hash, out var twin) && twin.Merit >= trial.Merit)
        {
            var detail = $"It ranks exactly as {Name(twin.Step)} does.";
            return trial with { Outcome = Outcome.SameRanking, Detail = detail };
        }

        rankings[hash] = (trial.Step, trial.Merit);
        if (trial.Merit > Best.Merit)
            Best = trial;
        if (Starts.All(start => trial.Fitness > start.Fitness))
            Leaders = [.. Trial.Ranked([.. Leaders, trial]).Take(MostLeaders)];
        return trial;
    }
}
