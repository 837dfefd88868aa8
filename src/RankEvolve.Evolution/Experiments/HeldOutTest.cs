using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Makes a verdict of what a winner and its rivals did on the held-out queries.</summary>
sealed class HeldOutTest(RunSettings settings, FinalScorer final, QuerySplit split)
{
    // A run file that lacks more than this share of the queries, or of its own hits, was probably exported wrongly.
    const double DoubtfulShare = 0.05;

    readonly Objective objective = new(settings);

    /// <summary>The verdict, but for how the search went.</summary>
    /// <param name="winner">The run's.</param>
    /// <param name="own">That winner with the run's first seed and best start, and then any other rivals.</param>
    /// <param name="rounds">What is judged: that round, or those of the folds.</param>
    /// <param name="cancellation">Stops the rankers.</param>
    public async Task<Verdict> RunAsync(
        Winner winner, Round own, IReadOnlyList<Round> rounds, CancellationToken cancellation)
    {
        var (seed, start) = (own.Rivals[0].Ranker.Members[0], own.Rivals[1].Ranker.Members[0]);
        RankerSource[] timed = start == seed ? [own.Winner, seed] : [own.Winner, seed, start];
        var trained = await final.TimeAsync(timed, cancellation);
        var scores = await HeldOutScores.OfAsync(rounds, final, cancellation);
        var ofBest = await FiguresAsync(own.Winner, trained[0], scores.Winner, cancellation);
        var ofSeed = await FiguresAsync(seed, trained[1], scores.Rivals[0].Datasets, cancellation);
        var ofStart =
            start == seed ? null : await FiguresAsync(start, trained[2], scores.Rivals[1].Datasets, cancellation);

        // A seed that has two roles is one rival.
        var comparisons = scores.Rivals.Zip(own.Rivals)
            .Where(rival => scores.Winner.Count > 0)
            .DistinctBy(rival => (rival.First.Name, rival.Second.Role == RivalRole.Baseline))
            .Select(rival => Compare(scores, rival.First, rival.Second))
            .ToList();
        var slowdown = winner.Step == 0 ? 1 : ofBest.MsPerQuery / ofSeed.MsPerQuery;
        var verdict = new Verdict
        {
            Winner = winner,
            StartName = start.Name,
            Seed = ofSeed,
            Start = ofStart,
            Best = ofBest,
            Gains = [.. comparisons.Select(one => one.Gain)],
            Wider = WiderGainOf(scores, own.Rivals[0]),
            Failed = scores.Failed,
            Notices = [.. comparisons.SelectMany(one => one.Notices)],
            TrainingGain = ofBest.Training - (ofStart ?? ofSeed).Training,
            WithinLatencyLimit = settings.Objective.LatencyLimit is null ? null : objective.IsFastEnough(slowdown),
        };

        var main = comparisons.Find(one => one.Gain == verdict.MainGain);
        return main is null || settings.Prompt.FailingQueries == 0
            ? verdict
            : verdict with { Moved = MovedQuery.Find(main.Before, main.After, objective) };
    }

    /// <summary>Over the first rival alone.</summary>
    /// <exception cref="RankerFailedException">A ranker fails.</exception>
    public async Task<Gain> GainAsync(IReadOnlyList<Round> rounds, CancellationToken cancellation)
    {
        var scores = await HeldOutScores.OfAsync(rounds, final, cancellation);
        return scores.Failed is [var (dataset, reason), ..]
            ? throw new RankerFailedException(FailureKind.Threw, $"On a fold of {dataset}: {reason}")
            : Compare(scores, scores.Rivals[0], rounds[0].Rivals[0]).Gain;
    }

    static double? Judged(IReadOnlyList<DatasetScore> scores) =>
        scores.Count > 0 ? scores.Average(score => score.Mean(Metric.Judged10)) : null;

    static bool IsDoubtful(IReadOnlyList<DatasetScore> run)
    {
        var rankings = run.SelectMany(score => score.Parts).SelectMany(part => part.Rankings.Hits).ToList();
        var hits = rankings.SelectMany(ranking => ranking).ToList();
        return rankings.Count(ranking => ranking.Length == 0) > DoubtfulShare * rankings.Count
            || hits.Count(hit => hit.Doc < 0) > DoubtfulShare * hits.Count;
    }

    WiderGain? WiderGainOf(HeldOutScores scores, Rival production)
    {
        if (scores.Widened is not { } widened)
            return null;
        var queries = QuerySplit.Queries([.. widened.Select(score => score.Dataset)]);
        var gain = Compare(scores with { Winner = widened }, scores.Rivals[0], production).Gain;
        return new(queries.Count(WiderSearch.FindsMore), gain);
    }

    Comparison Compare(HeldOutScores all, RankerScores scores, Rival rival)
    {
        var winner = all.Winner;
        List<Dataset> datasets = [.. winner.Select(score => score.Dataset)];
        var isRun = rival.Ranker.IsFromFiles;
        var depth = new SharedDepth(isRun ? [scores] : [], objective.ReadDepth);
        var (before, after) = (depth.Cut(scores.Datasets), depth.Cut(winner));
        var (ofRival, ofWinner) = (objective.ValuesOf(before), objective.ValuesOf(after));
        var gain = new Gain(scores.Name, rival.Role, objective.Test(datasets, ofRival, ofWinner))
        {
            OnNewDocuments = all.OnNewDocuments is { } some ? objective.Test(datasets, ofRival, ofWinner, some) : null,
            Judged = Judged(before),
            Fitness = objective.Quality(before),
            IsDoubtful = isRun && IsDoubtful(before),
        };
        return new(gain, before, after, [.. depth.Notices, .. rival.Ranker.Gaps(datasets)]);
    }

    async Task<FinalFigures> FiguresAsync(
        RankerSource ranker, IReadOnlyList<DatasetScore> trained, IReadOnlyList<DatasetScore> heldOut,
        CancellationToken cancellation)
    {
        var training = objective.Quality(trained);
        var whole = await QualityAsync(ranker, split.Named, cancellation);
        var validation = await QualityAsync(ranker, split.Validation, cancellation);
        return new FinalFigures(
            whole ?? training,
            training,
            validation,
            heldOut.Count > 0 ? objective.Quality(heldOut) : null,
            trained.Sum(score => score.QueryMs) / trained.Sum(score => score.Queries),
            CodeShape.SizeOf(ranker.Code),
            DatasetResult.Of(trained, objective),
            DatasetResult.Of(heldOut, objective))
        {
            Judged = Judged(heldOut),
        };
    }

    async Task<double?> QualityAsync(
        RankerSource ranker, IReadOnlyList<Dataset> datasets, CancellationToken cancellation) =>
        datasets.Count > 0 && await final.TryRankAsync(ranker.Code, datasets, cancellation) is { } scores
            ? objective.Quality(scores)
            : null;

    sealed record Comparison(
        Gain Gain, IReadOnlyList<DatasetScore> Before, IReadOnlyList<DatasetScore> After,
        IReadOnlyList<Notice> Notices);
}
