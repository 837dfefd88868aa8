using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>The only code that scores held-out queries. By the time it runs, the winner is fixed.</summary>
sealed class HeldOutTest(Experiment experiment, FinalScorer final, QuerySplit split)
{
    readonly Objective objective = experiment.Objective;

    /// <summary>The verdict, but for how the search went.</summary>
    public async Task<Verdict> RunAsync(Winner winner, RankerChoice? baseline, CancellationToken cancellation)
    {
        var (first, start) = (experiment.Seeds[0], experiment.Seeds[-winner.Start]);
        var seed = FinalScorer.Choice(first.Idea, first.Code!);
        var best = FinalScorer.Choice("The winner", winner.Code);
        List<(RankerChoice Ranker, RivalRole Role)> rivals = [(seed, RivalRole.FirstSeed)];
        if (start.Step != first.Step)
            rivals.Add((FinalScorer.Choice(start.Idea, start.Code!), RivalRole.BestStart));
        if (baseline is not null)
            rivals.Add((baseline, RivalRole.Baseline));

        var trained = await final.TimeAsync([.. seed.Members, .. best.Members], cancellation);
        var (heldOut, failed) = await ScoreAsync([best, .. rivals.Select(rival => rival.Ranker)], cancellation);
        var ofSeed = await FiguresAsync(seed, trained[0], heldOut[1], cancellation);
        var ofBest = await FiguresAsync(best, trained[1], heldOut[0], cancellation);
        var slowdown = winner.Step == 0 ? 1 : ofBest.MsPerQuery / ofSeed.MsPerQuery;
        return new Verdict
        {
            Steps = experiment.Board.Step,
            StoppedBy = "",
            Proposer = "",
            Looks = 0,
            Winner = winner,
            Seed = ofSeed,
            Best = ofBest,
            Gains = heldOut[0].Count == 0
                ? []
                : [.. rivals.Select((rival, i) => Compare(heldOut[0], heldOut[i + 1], rival.Ranker, rival.Role))],
            Moved = experiment.Settings.Prompt.FailingQueries == 0 || heldOut[0].Count == 0
                ? []
                : MovedQuery.Find(
                    heldOut[baseline is null ? 1 : ^1], heldOut[0], objective,
                    query => baseline?.Run?.Has(query) ?? true),
            Failed = failed,
            TrainingGain = ofBest.Training - start.Measurement!.Quality,
            WithinLatencyLimit =
                experiment.Settings.Objective.LatencyLimit is null ? null : objective.IsFastEnough(slowdown),
        };
    }

    static double? Judged(List<DatasetScore> scores) =>
        scores.Count > 0 ? scores.Average(score => score.Mean(Metric.Judged10)) : null;

    /// <summary>Each ranker's scores on the datasets on which none of them fails.</summary>
    async Task<(List<DatasetScore>[] Scores, List<DatasetFailure> Failed)> ScoreAsync(
        RankerChoice[] rankers, CancellationToken cancellation)
    {
        var (scores, failed) = (Array.ConvertAll(rankers, _ => new List<DatasetScore>()), new List<DatasetFailure>());
        foreach (var dataset in split.HeldOut)
        {
            try
            {
                List<DatasetScore> own = [];
                foreach (var ranker in rankers)
                    own.AddRange(await final.RankAsync(ranker, [dataset], cancellation));
                foreach (var (all, score) in scores.Zip(own))
                    all.Add(score);
            }
            catch (RankerFailedException failure)
            {
                failed.Add(new DatasetFailure(dataset.Name, failure.Message));
            }
        }
        return (scores, failed);
    }

    Gain Compare(List<DatasetScore> winner, List<DatasetScore> rival, RankerChoice ranker, RivalRole role)
    {
        var datasets = winner.ConvertAll(score => score.Dataset);
        var queries = datasets.SelectMany(dataset => dataset.Parts).SelectMany(part => part.Queries).ToList();
        int[] shared = [.. Enumerable.Range(0, queries.Count).Where(at => ranker.Run?.Has(queries[at]) ?? true)];
        var test = PairedTest.OfGroups(
            Of(objective.ValuesOf(rival).Blend(objective.Terms)), Of(objective.ValuesOf(winner).Blend(objective.Terms)),
            Of(QueryGroups.Shares(datasets)), Of(QueryGroups.Of(datasets)));
        var lacking = queries.Count - shared.Length;
        return new Gain(ranker.Name, role, test) { Lacking = lacking, Judged = lacking == 0 ? Judged(rival) : null };

        T[] Of<T>(T[] all) => Array.ConvertAll(shared, at => all[at]);
    }

    async Task<FinalFigures> FiguresAsync(
        RankerChoice ranker, IReadOnlyList<DatasetScore> trained, List<DatasetScore> heldOut,
        CancellationToken cancellation) => new(
        await QualityAsync(ranker, split.Named, cancellation) ?? objective.Quality(trained),
        objective.Quality(trained),
        await QualityAsync(ranker, split.Validation, cancellation),
        heldOut.Count > 0 ? objective.Quality(heldOut) : null,
        trained.Sum(score => score.QueryMs) / trained.Sum(score => score.Queries),
        CodeShape.SizeOf(ranker.Members[0].Code),
        DatasetResult.Of(trained, objective),
        DatasetResult.Of(heldOut, objective))
        {
            Judged = Judged(heldOut),
        };

    async Task<double?> QualityAsync(
        RankerChoice ranker, IReadOnlyList<Dataset> datasets, CancellationToken cancellation) =>
        datasets.Count > 0 && await final.TryRankAsync(ranker.Members[0].Code, datasets, cancellation) is { } scores
            ? objective.Quality(scores)
            : null;
}
