using System.Collections.Concurrent;
using RankEvolve.Evolution.Islands;
using RankEvolve.Evolution.Prompts;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Runs;

/// <summary>
/// What the steps so far add up to. Placing the same steps in the same order always gives the same state.
/// </summary>
sealed class SearchState
{
    // Enough for a latency limit, under which the first are those that were lucky with their timing.
    const int MostLeaders = 40;

    readonly SearchSettings settings;
    readonly ConcurrentDictionary<string, int> codes = new();
    readonly Dictionary<string, (int Step, double Merit)> rankings = [];
    readonly Dictionary<int, (double Fitness, double Merit)> standings = [];

    public SearchState(SearchSettings settings, IReadOnlyList<Candidate> seeds)
    {
        this.settings = settings;
        Seeds = seeds;
        Population = new Population(settings, seeds);
        Best = Population.Programs[0];
        foreach (var seed in seeds)
        {
            codes.TryAdd(seed.Shape.Hash, 0);
            Remember(seed);
        }
    }

    public IReadOnlyList<Candidate> Seeds { get; }

    public Population Population { get; }

    public History History { get; } = new();

    public Candidate Best { get; private set; }

    /// <summary>The best programs that are fitter than every seed, whether or not they hold a cell.</summary>
    public IReadOnlyList<Candidate> Leaders { get; private set; } = [];

    /// <summary>The last step that was placed.</summary>
    public int Step { get; private set; }

    /// <summary>The state that a run's stored steps lead to, or null if its seeds have yet to be measured.</summary>
    public static SearchState? Replay(SearchSettings settings, IReadOnlyList<StepRecord> steps)
    {
        List<Candidate> seeds = [.. steps.TakeWhile(step => step.Step <= 0).Select(seed => seed.ToCandidate()!)];
        if (seeds.Count == 0)
            return null;
        var state = new SearchState(settings, seeds);
        foreach (var step in steps.Skip(seeds.Count))
            state.Place(step);
        return state;
    }

    /// <summary>Why this code is nothing new, going by the steps up to the horizon. Safe for any thread.</summary>
    public string? Repeats(CodeShape shape, int horizon) =>
        codes.TryGetValue(shape.Hash, out var step) && step <= horizon
            ? $"The code is that of {Name(step)}, but for comments and layout."
            : null;

    /// <summary>What a program's growth and its losses against its seed cost it. Safe for any thread.</summary>
    public double HandicapOf(StepRecord step) =>
        settings.Parsimony * Math.Max(step.Size - Seeds[step.Origin].Shape.Size, 0) / 1000
        + settings.RiskAversion * step.Measurement!.Loss;

    /// <summary>Takes in the next step, and returns it with its final outcome.</summary>
    public StepRecord Place(StepRecord step)
    {
        var child = step.ToCandidate() is { } ran ? ran with { Handicap = HandicapOf(step) } : null;
        var shape = child?.Shape ?? (step.Code is null ? null : CodeShape.Of(step.Code));
        if (child is not null)
            step = Judge(step, child);
        if (shape is not null)
            codes.TryAdd(shape.Hash, step.Step);

        Step = step.Step;
        History.Record(step, child is not null && standings.TryGetValue(step.Parent!.Value, out var parent)
            ? (child.Fitness - parent.Fitness, child.Merit - parent.Merit)
            : null);
        Population.MigrateIfDue(step.Step);
        History.Keep(Population.Programs.Select(program => program.Step));
        return step;
    }

    static string Name(int step) => step > 0 ? $"step {step}" : "a seed";

    StepRecord Judge(StepRecord step, Candidate child)
    {
        // Two steps that were in flight together can come up with the same code.
        if (Repeats(child.Shape, Step) is { } repeat)
            return step with { Outcome = Outcome.Duplicate, Detail = repeat };

        // Size or time can make a program better than one that ranks the same.
        if (settings.RejectSameRanking && rankings.TryGetValue(child.Measurement.RankingHash, out var twin)
            && twin.Merit >= child.Merit)
            return step with { Outcome = Outcome.SameRanking, Detail = $"It ranks exactly as {Name(twin.Step)} does." };

        Remember(child);
        if (child.Merit > Best.Merit)
            Best = child;
        if (Seeds.All(seed => child.Fitness > seed.Fitness))
            Leaders = [.. Candidate.Ranked([.. Leaders, child]).Take(MostLeaders)];
        return step with { Outcome = Population.Offer(step.Island, child) ? Outcome.Placed : Outcome.Outranked };
    }

    void Remember(Candidate program)
    {
        rankings[program.Measurement.RankingHash] = (program.Step, program.Merit);
        standings[program.Step] = (program.Fitness, program.Merit);
    }
}
