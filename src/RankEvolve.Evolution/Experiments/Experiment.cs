using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Experiments;

/// <summary>
/// Owns a run's queries and its store. Callers submit programs, inspect what they do on the training queries, and
/// finish. The validation and held-out queries are reached only by finishing.
/// </summary>
sealed class Experiment
{
    readonly RunStore store;
    readonly QuerySplit split;
    readonly TrainingScorer scorer;
    readonly FinalScorer final;
    readonly Leaderboard board;

    // What the user named with --baseline. Only the verdict compares with it.
    readonly RankerChoice? incumbent;

    Experiment(RunStore store, Evaluator evaluator, QuerySplit split, RankerChoice? incumbent, TrainingScorer scorer)
    {
        (this.store, this.split, this.incumbent, this.scorer) = (store, split, incumbent, scorer);
        Settings = store.Settings;
        Seeds = [.. Enumerable.Range(0, store.Seeds.Count).Select(origin => store.Scored(-origin))];
        var starts = store.Starts;
        Starts = [.. Seeds.Where(seed => starts?.Contains(seed.Step) ?? true)];
        final = new FinalScorer(evaluator, Objective, split.Training);
        board = new Leaderboard(Starts, Settings.Search.RejectSameRanking);
    }

    public RunSettings Settings { get; }

    public Objective Objective => scorer.Objective;

    public IReadOnlyList<Dataset> Training => split.Training;

    /// <summary>By origin. The first is the baseline, which times are measured against.</summary>
    public IReadOnlyList<Scored> Seeds { get; }

    /// <summary>The seeds that the search goes on from.</summary>
    public IReadOnlyList<Scored> Starts { get; }

    /// <summary>The baseline's values on each training query, which a version 1 run did not store.</summary>
    public QueryValues Baseline => scorer.Seeds[0].Measurement.Values;

    /// <summary>The program of most merit among those that were entered.</summary>
    public Scored Best => board.Best;

    /// <summary>The last step that was entered.</summary>
    public int LastStep => board.Step;

    public int StepsSinceBest => LastStep - Math.Max(Best.Step, 0);

    /// <summary>How many steps are stored, and how long they took.</summary>
    public (int Steps, double Seconds) Stored => (store.StepCount, store.Seconds);

    /// <summary>Equal for two experiments with the same seeds, data, split and objective.</summary>
    public string Identity => store.Identity;

    /// <summary>All judged queries of the datasets that are evolved on, if the run learns from any.</summary>
    public JudgmentSet? Judgments => Learning.IsIn(split.Named) ? Learning.ToJudgments(split.Named) : null;

    /// <summary>What proposers were asked, and what they answered.</summary>
    public CallLog Calls => store.Calls;

    /// <summary>Loads the data and measures the seeds. The caller enters the stored steps again, in order.</summary>
    /// <exception cref="InputException">A dataset or the baseline cannot be used.</exception>
    /// <exception cref="RankerFailedException">A seed fails.</exception>
    public static async Task<Experiment> OpenAsync(
        RunStore store, IRankingService service, DatasetLoader loader, Action<string> progress,
        CancellationToken cancellation, bool holdsToLimits = true)
    {
        var (evaluator, settings) = (new Evaluator(service), store.Settings);
        var split = await RunData.LoadAsync(store, loader, Notify, cancellation);
        if (settings.Search.Sampling)
        {
            var sampling = new Sampling(evaluator, loader, Notify);
            split = split with { Training = await sampling.ApplyAsync(split.Training, cancellation) };
        }
        var incumbent = IncumbentOf(store, split, progress);
        RankerInputs.Unmet(store.Seeds, [.. split.Named, .. split.HeldOut]).ForEach(Notify);
        if (settings.Learning != true)
            RunLearning.Unused([.. store.Seeds, .. incumbent?.Members ?? []]).ForEach(Notify);

        // Seeds are measured every time, since times count against the first's, and this may be another machine.
        var scorer = new TrainingScorer(evaluator, split.Training, settings) { HoldsToLimits = holdsToLimits };
        await scorer.SetSeedAsync(store.Seeds[0], 0, cancellation);
        if (settings.HasAutomaticSeed && store.Starts is null)
        {
            var builtIn = StartingPrograms.Candidates(settings, Learning.IsIn(split.Training));
            progress($"Trying {builtIn.Count + 1} rankers, to start from the best. --seed skips this.");
            var automatic = new AutomaticStart(scorer, PartLibrary.For(settings), Notify);
            store.Seeds = await automatic.SeedsAsync(store.Seeds, builtIn, cancellation);

            // Of seeds that the user did not name, the first is only there to be compared with, unless it is alone.
            store.Starts = store.Seeds.Count == 1 ? [0] : [.. store.Seeds.Skip(1).Select((_, i) => -1 - i)];
        }
        foreach (var (origin, seed) in store.Seeds.Index().Skip(1))
            await scorer.SetSeedAsync(seed, origin, cancellation);

        // Step 0 goes in last, since it is what marks a run as begun.
        foreach (var seed in scorer.Seeds.Reverse().Where(seed => store.Step(seed.Step) is null))
            store.Add(seed, 0);
        return new Experiment(store, evaluator, split, incumbent, scorer);

        void Notify(Notice notice)
        {
            store.Notices = [.. store.Notices.Union([notice])];

            // The loader has given its warnings itself.
            if (notice.Kind != NoticeKind.Data)
                progress(notice.Text);
        }
    }

    /// <summary>Compiles, checks and ranks a child. A failure is an outcome. Safe for any thread.</summary>
    /// <param name="child">With its code.</param>
    /// <param name="horizon">The last step that it counts as a repeat of.</param>
    /// <param name="rival">A parent to race it against, where racing is on.</param>
    /// <param name="cancellation">Stops the ranker.</param>
    public Task<Trial> SubmitAsync(Trial child, int horizon, Scored? rival, CancellationToken cancellation)
    {
        child = child.Variant(child.Code);
        return board.Repeats(child.Shape, horizon) is { } repeat
            ? Task.FromResult(child with { Outcome = Outcome.Duplicate, Detail = repeat, IsRepairable = true })
            : scorer.TryAsync(child, cancellation, rival);
    }

    /// <summary>Takes in the next step, and marks it if it is nothing new.</summary>
    public Trial Enter(Trial trial) => board.Enter(trial);

    /// <summary>Stores a step that has been entered and has its final outcome.</summary>
    public void Keep(Trial step, double seconds) => store.Add(step, seconds);

    /// <summary>A stored step.</summary>
    public Trial? Step(int step) => store.Step(step);

    /// <summary>Query time as a multiple of the baseline's.</summary>
    public double Slowdown(Scored program) => scorer.Slowdown(program);

    /// <summary>Ranks some of the training queries, and keeps nothing.</summary>
    /// <exception cref="RankerFailedException">The program fails.</exception>
    public Task<IReadOnlyList<DatasetScore>> InspectAsync(
        Trial program, Func<TestCollection, IEnumerable<JudgedQuery>> choose, CancellationToken cancellation) =>
        scorer.RankAsync(program, choose, cancellation);

    /// <summary>Tries variants of a program on the training queries, and keeps none until it is submitted.</summary>
    public Refinement Refine(Scored program, Action<string>? progress = null) =>
        new((variant, cancellation) => scorer.TryAsync(variant, cancellation), program, progress ?? (_ => { }));

    /// <summary>Validation chooses the winner, and then the held-out data judges it.</summary>
    /// <param name="stoppedBy">What ended the search.</param>
    /// <param name="cancellation">Stops the rankers.</param>
    /// <param name="folds">
    /// The finished runs of the folds, whose held-out queries then judge in this run's place.
    /// </param>
    public async Task<Verdict> FinishAsync(
        string stoppedBy, CancellationToken cancellation, IReadOnlyList<Experiment>? folds = null)
    {
        // With no new step there is no new winner, and the held-out data is asked again only where it gave no answer.
        var earlier = store.Verdict;
        var standing = earlier?.Steps == LastStep ? earlier : null;
        if (standing is { Failed: [], IsUngrouped: false })
            return standing;

        var winner = standing?.Winner ?? await ChooseAsync(cancellation);
        var own = RoundOf(winner);
        List<Round> rounds = folds is null ? [own] : [.. folds.Select(fold => fold.FinishedRound())];
        var verdict = await new HeldOutTest(Settings, final, split).RunAsync(winner, own, rounds, cancellation);
        var chosen = store.Scored(winner.Step).Variant(winner.Code);
        var origin = store.Seeds[chosen.Origin];
        var mayShowText = Settings.Prompt.FailingQueries > 0;
        var grafts = WinnerOrigin.Notices(winner, origin, store.Steps(), rounds.SelectMany(round => round.HeldOut));
        var ofFolds = (folds ?? []).SelectMany(fold => fold.store.Notices)
            .Where(notice => notice.Kind == NoticeKind.DroppedStart);
        verdict = verdict with
        {
            Steps = LastStep,
            StoppedBy = standing?.StoppedBy ?? stoppedBy,
            Proposer = standing?.Proposer ?? store.Proposer ?? "",
            Looks = standing?.Looks ?? (earlier?.Looks ?? 0) + 1,
            Folds = folds?.Count,
            Learned = await LearningAccount.OfAsync(chosen, split, scorer, mayShowText, cancellation),
            Notices = [.. verdict.Notices.Union(store.Notices).Union(ofFolds), .. grafts],
        };
        if (standing is not null)
            return store.Verdict = verdict;
        var file = WinnerFile.Of(verdict, origin, Settings, split.Training);
        return store.Verdict = verdict with { Winner = winner with { Code = file } };
    }

    /// <summary>
    /// What rankers that were made from each fold's seed gain over it, on that fold's held-out queries.
    /// </summary>
    /// <exception cref="RankerFailedException">One of them fails.</exception>
    public static async Task<Gain> GainOverSeedAsync(
        IReadOnlyList<(Experiment Fold, RankerSource Ranker)> folds, CancellationToken cancellation)
    {
        var first = folds[0].Fold;
        var seed = new Rival(FinalScorer.Choice(first.store.Seeds[0]), RivalRole.FirstSeed);
        List<Round> rounds = [.. folds.Select(one => new Round(one.Fold.split.HeldOut, one.Ranker, [seed]))];
        return await new HeldOutTest(first.Settings, first.final, first.split).GainAsync(rounds, cancellation);
    }

    static RankerChoice? IncumbentOf(RunStore store, QuerySplit split, Action<string> warn)
    {
        if (store.Settings.Baseline is not { } named)
            return null;
        if (store.Baseline is [_, ..] members)
            return new RankerChoice(string.Join('+', members.Select(member => member.Name)), members);

        // Checked now, so that a mistake is not first found when the search is over.
        var baseline = RankerChoice.Parse(named, warn);
        baseline = baseline with { Members = StartingPrograms.Distinguished(baseline.Members, store.Seeds) };
        foreach (var member in baseline.Members)
            RankerCompiler.Compile(member.Code);
        foreach (var notice in baseline.Gaps(split.HeldOut.Count > 0 ? split.HeldOut : split.Named))
            warn(notice.Text);
        if (baseline.Runs.Count > 0)
            return baseline;
        store.Baseline = baseline.Members;
        return IncumbentOf(store, split, warn);
    }

    async Task<Winner> ChooseAsync(CancellationToken cancellation)
    {
        var finals = new Finals(store, scorer, final, split);
        var (start, chosen) = await finals.ChooseAsync(cancellation);
        return await new ClosingPass(Settings, scorer, finals).RunAsync(start, chosen, cancellation);
    }

    Round FinishedRound() =>
        RoundOf(store.Verdict?.Winner ?? throw new InvalidOperationException("The fold has not finished."));

    RankerSource? BestWithoutLearning(IReadOnlyList<RankerSource> seeds, Winner winner) => Scored.Ranked(Seeds)
        .Select(seed => seeds[seed.Origin])
        .Prepend(seeds[-winner.Start])
        .FirstOrDefault(seed => !seed.ReadsJudgments);

    bool IsProduction(RankerSource seed) => seed.Name == Production.Signal && ProductionSeed.Suits(Settings);

    Round RoundOf(Winner winner)
    {
        var seeds = store.Seeds;
        List<Rival> rivals =
        [
            new(FinalScorer.Choice(seeds[0]), IsProduction(seeds[0]) ? RivalRole.Production : RivalRole.FirstSeed),
            new(FinalScorer.Choice(seeds[-winner.Start]), RivalRole.BestStart),
        ];
        if (Settings.Learning == true && BestWithoutLearning(seeds, winner) is { } plain)
            rivals.Add(new(FinalScorer.Choice(plain), RivalRole.WithoutLearning));
        if (seeds.FirstOrDefault(seed => seed.Name == EvidenceSeed.TunedFusion) is { } fusion)
            rivals.Add(new(FinalScorer.Choice(fusion), RivalRole.TunedFusion));
        if (incumbent is not null)
            rivals.Add(new(incumbent, RivalRole.Baseline));
        return new Round(split.HeldOut, new RankerSource("The winner", winner.Code), rivals);
    }
}
