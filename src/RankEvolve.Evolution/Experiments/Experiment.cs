using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>
/// Owns a run's queries and its store. Callers submit programs and learn what they do on the training queries. The
/// validation and held-out queries are reached only by <see cref="FinishAsync"/>.
/// </summary>
sealed class Experiment
{
    readonly Evaluator evaluator;
    readonly QuerySplit split;

    // What the user named with --baseline. Only the verdict compares with it.
    readonly RankerChoice? incumbent;

    Experiment(RunStore store, Evaluator evaluator, QuerySplit split, RankerChoice? incumbent, TrainingScorer scorer)
    {
        (Store, this.evaluator, this.split, this.incumbent, Scorer) = (store, evaluator, split, incumbent, scorer);
        Settings = store.Settings;
        Seeds = [.. Enumerable.Range(0, store.Seeds.Count).Select(origin => store.Step(-origin)!)];
        Board = new Leaderboard(
            [.. Seeds.Where(seed => store.Starts?.Contains(seed.Step) ?? true)], Settings.Search.RejectSameRanking);
    }

    public RunStore Store { get; }

    public RunSettings Settings { get; }

    public Objective Objective => Scorer.Objective;

    public IReadOnlyList<Dataset> Training => split.Training;

    /// <summary>By origin. The first is the baseline, which gains and times are measured against.</summary>
    public IReadOnlyList<Trial> Seeds { get; }

    public Leaderboard Board { get; }

    public TrainingScorer Scorer { get; }

    /// <summary>Loads the data and measures the seeds. The caller enters the stored steps again, in order.</summary>
    /// <exception cref="InputException">A dataset or the baseline cannot be used.</exception>
    /// <exception cref="RankerFailedException">A seed fails.</exception>
    public static async Task<Experiment> OpenAsync(
        RunStore store, IRankingService service, DatasetLoader loader, Action<string> notice,
        CancellationToken cancellation)
    {
        var evaluator = new Evaluator(service);
        var split = await RunData.LoadAsync(store, loader, notice, cancellation);
        var incumbent = IncumbentOf(store, split, notice);
        if (store.Settings.HasAutomaticSeed && store.Starts is null)
        {
            // Of seeds that the user did not name, the first is only there to be compared with, unless it is alone.
            store.Seeds = await BestBuiltIn.SeedsAsync(evaluator, split.Training, store.Settings, notice, cancellation);
            store.Starts = store.Seeds.Count == 1 ? [0] : [.. store.Seeds.Skip(1).Select((_, i) => -1 - i)];
        }
        var scorer = new TrainingScorer(evaluator, split.Training, store.Settings, store.Seeds);

        // Seeds are measured every time, since times count against the first's, and this may be another machine.
        List<Trial> seeds = [];
        for (var origin = 0; origin < store.Seeds.Count; origin++)
            seeds.Add(await scorer.MeasureSeedAsync(origin, cancellation));

        // Step 0 goes in last, since it is what marks a run as begun.
        foreach (var seed in seeds.AsEnumerable().Reverse().Where(seed => store.Step(seed.Step) is null))
            store.Add(seed, 0);
        return new Experiment(store, evaluator, split, incumbent, scorer);
    }

    /// <summary>Compiles, checks and ranks a child. A failure is an outcome. Safe for any thread.</summary>
    /// <param name="child">With its code.</param>
    /// <param name="horizon">The last step that it counts as a repeat of.</param>
    /// <param name="rival">A parent to race it against, where racing is on.</param>
    /// <param name="cancellation">Stops the ranker.</param>
    public Task<Trial> SubmitAsync(Trial child, int horizon, Trial? rival, CancellationToken cancellation)
    {
        child = child with { Size = child.Shape.Size };
        return Board.Repeats(child.Shape, horizon) is { } repeat
            ? Task.FromResult(child with { Outcome = Outcome.Duplicate, Detail = repeat, IsRepairable = true })
            : Scorer.TryAsync(child, cancellation, rival);
    }

    /// <summary>Validation chooses the winner, and then the held-out data judges it.</summary>
    public async Task<Verdict> FinishAsync(string stoppedBy, CancellationToken cancellation)
    {
        // With no new step there is no new winner, and the held-out data is asked again only where it gave no answer.
        var (earlier, proposer) = (Store.Verdict, Store.Proposer ?? "");
        var stands = earlier?.Steps == Board.Step;
        if (stands && earlier is { Failed: [], IsUngrouped: false })
            return earlier;

        var final = new FinalScorer(evaluator, Objective, split.Training);
        var winner = stands
            ? earlier!.Winner
            : await new WinnerSelection(this, final, split.Validation).ChooseAsync(cancellation);
        var verdict = await new HeldOutTest(this, final, split).RunAsync(winner, incumbent, cancellation);
        verdict = verdict with
        {
            StoppedBy = stands ? earlier!.StoppedBy : stoppedBy,
            Proposer = stands ? earlier!.Proposer : proposer,
            Looks = (earlier?.Looks ?? 0) + (stands ? 0 : 1),
        };
        if (stands)
            return Store.Verdict = verdict;
        var code = WinnerFile.Of(verdict, Store.Seeds[Store.Step(winner.Step)!.Origin], Settings);
        return Store.Verdict = verdict with { Winner = winner with { Code = code } };
    }

    static RankerChoice? IncumbentOf(RunStore store, QuerySplit split, Action<string> notice)
    {
        if (store.Settings.Baseline is not { } named)
            return null;
        if (store.Baseline is [_, ..] members)
            return new RankerChoice(string.Join('+', members.Select(member => member.Name)), members);

        // Checked now, so that a mistake is not first found when the search is over.
        var baseline = RankerChoice.Parse(named, notice);
        foreach (var member in baseline.Members)
            RankerCompiler.Compile(member.Code);
        baseline.Run?.Check(split.HeldOut, "left out of the comparison with it");
        store.Baseline = baseline.Members;
        return baseline;
    }
}
