using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Prompts;

/// <summary>The changes that were tried and what came of each, as lines for a prompt.</summary>
sealed class History
{
    const int MostPerParent = 10;
    const int MostRecent = 10;
    const int LongestReason = 200;

    readonly Dictionary<int, List<string>> byParent = [];
    readonly Queue<(int Parent, string Line)> recent = new();

    /// <summary>The change is from the step's parent, if both have a fitness.</summary>
    public void Record(StepRecord step, (double Fitness, double Merit)? change)
    {
        var reason = step.Detail.Split('\n')[0];
        reason = reason.Length > LongestReason ? reason[..LongestReason] + "…" : reason;
        var result = step.Outcome switch
        {
            Outcome.Failed => $"failed: {reason}",
            Outcome.RejectedEarly => $"clearly worse: {reason}",
            Outcome.Duplicate or Outcome.SameRanking => $"nothing new: {reason}",
            _ => $"fitness {step.Fitness:F4}{Describe(change)}",
        };
        var line = $"step {step.Step}: {step.Idea} => {result}";
        var parent = step.Parent!.Value;
        byParent[parent] = [.. byParent.GetValueOrDefault(parent, []).TakeLast(MostPerParent - 1), line];
        recent.Enqueue((parent, line));
        if (recent.Count > MostRecent)
            recent.Dequeue();
    }

    /// <summary>What was tried on this program, then what was tried lately on others.</summary>
    public IReadOnlyList<string> TriedOn(int parent) =>
    [
        .. byParent.GetValueOrDefault(parent, []).Select(line => $"On the current program, {line}"),
        .. recent.Where(entry => entry.Parent != parent).Select(entry => $"On another, {entry.Line}"),
    ];

    /// <summary>Forgets the programs that can never be parents again.</summary>
    public void Keep(IEnumerable<int> living)
    {
        foreach (var gone in byParent.Keys.Except(living).ToList())
            byParent.Remove(gone);
    }

    static string Describe((double Fitness, double Merit)? change) => change is not var (fitness, merit) ? ""
        : fitness.Signed() == merit.Signed() ? $" ({fitness.Signed()})"
        : $" ({fitness.Signed()}, or {merit.Signed()} in selection)";
}
