using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Prompts;

/// <summary>The changes that were tried and what came of each, as lines for a prompt.</summary>
sealed class History(IEnumerable<Scored> starts, SearchSettings settings)
{
    const int MostPerParent = 10;
    const int MostRecent = 10;
    const int MostAncestors = 8;
    const int LongestReason = 200;

    readonly Dictionary<int, List<string>> byParent = [];
    readonly Queue<(int Parent, string Line)> recent = new();
    readonly Dictionary<int, Brief> ran = starts.ToDictionary(start => start.Step, Brief.Of);

    public Tacks Tacks { get; } = new(settings);

    /// <summary>The changes that made this program, each with what it gained, the largest first.</summary>
    public IEnumerable<string> Lineage(int step)
    {
        List<(string Idea, double Gain)> changes = [];
        for (; ran.GetValueOrDefault(step) is { Parent: { } parent } program; step = parent)
            changes.Add((program.Idea, program.Fitness - ran[parent].Fitness));
        return changes.OrderByDescending(change => Math.Abs(change.Gain)).Take(MostAncestors)
            .Select(change => $"{change.Idea} => {change.Gain.Signed()}");
    }

    public void Record(Trial step)
    {
        var scored = step as Scored;
        if (scored is not null)
            ran[step.Step] = Brief.Of(scored);
        var parent = step.Parent!.Value;
        var from = ran.GetValueOrDefault(parent);
        var reason = step.Detail.Split('\n')[0];
        reason = reason.Length > LongestReason ? reason[..LongestReason] + "…" : reason;
        var result = step.Outcome switch
        {
            Outcome.Failed => $"failed: {reason}",
            Outcome.RejectedEarly => $"clearly worse: {reason}",
            Outcome.Sampled => reason,
            Outcome.Duplicate or Outcome.SameRanking => $"nothing new: {reason}",
            _ =>
                $"fitness {scored?.Fitness:F4}{Describe(scored?.Fitness - from?.Fitness, scored?.Merit - from?.Merit)}",
        };
        var line = $"step {step.Step}: {step.Idea} => {result}";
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

    static string Describe(double? inFitness, double? inMerit) =>
        (inFitness, inMerit) is not ({ } fitness, { } merit) ? ""
        : fitness.Signed() == merit.Signed() ? $" ({fitness.Signed()})"
        : $" ({fitness.Signed()}, or {merit.Signed()} in selection)";

    sealed record Brief(int? Parent, string Idea, double Fitness, double Merit)
    {
        public static Brief Of(Scored program) => new(program.Parent, program.Idea, program.Fitness, program.Merit);
    }
}
