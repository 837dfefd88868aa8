using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Verdicts;

/// <summary>The only code that reads the held-out data. By the time it runs, the winner is fixed.</summary>
sealed class Judge(Experiment experiment, Evaluator evaluator, QuerySplit split, RunStore store)
{
    const int TimedRuns = 3;

    readonly Objective objective = experiment.Objective;

    public async Task<Verdict> RuleAsync(
        Winner winner, string proposer, string stoppedBy, CancellationToken cancellation)
    {
        StepRecord[] steps = [store.Step(0)!, winner.Step];
        var rankers = Array.ConvertAll(steps, step => RankerCompiler.Compile(step.Code!));
        var msPerQuery = await TimeAsync(rankers, cancellation);
        var seed = await ExamineAsync(steps[0], rankers[0], msPerQuery[0], cancellation);
        var best = await ExamineAsync(steps[1], rankers[1], msPerQuery[1], cancellation);
        var slowdown = winner.Step.Step == 0 ? 1 : best.Standing.MsPerQuery / seed.Standing.MsPerQuery;
        return new Verdict
        {
            Steps = store.StepCount,
            StoppedBy = stoppedBy,
            Proposer = proposer,
            Step = Math.Max(winner.Step.Step, 0),
            Code = winner.Step.Step > 0
                ? Credit.Add(winner.Step.Code!, experiment.Seeds[winner.Step.Origin], proposer)
                : winner.Step.Code!,
            Seed = seed.Standing,
            Best = best.Standing,
            Gain = seed.HeldOut.Length > 0 && best.HeldOut.Length > 0
                ? PairedTest.Of(seed.HeldOut, best.HeldOut, Objective.QueryWeights(split.HeldOut))
                : null,
            Failure = best.Failure is not null ? $"The winner failed on queries that it had not met. {best.Failure}"
                : seed.Failure is not null ? $"The seed failed on queries that it had not met. {seed.Failure}"
                : null,
            Looks = (store.Verdict?.Looks ?? 0) + (store.Verdict?.Steps == store.StepCount ? 0 : 1),
            WithinLatencyLimit = experiment.Settings.Objective.LatencyLimit is null
                ? null
                : objective.IsFastEnough(slowdown),
            Parts = winner.Parts,
            Usage = store.Usage,
            Seconds = store.Seconds,
        };
    }

    /// <summary>The rankers take turns, so that whatever else the machine does falls on both.</summary>
    async Task<double[]> TimeAsync(CompiledRanker[] rankers, CancellationToken cancellation)
    {
        var least = Array.ConvertAll(rankers, _ => double.MaxValue);
        for (var run = 0; run < TimedRuns * rankers.Length; run++)
        {
            var turn = run % rankers.Length;
            var scores = await evaluator.EvaluateAsync(rankers[turn], split.Training, objective.Depth, cancellation);
            least[turn] = Math.Min(least[turn], scores.Sum(s => s.QueryMs) / scores.Sum(s => s.Queries));
        }
        return least;
    }

    async Task<(Standing Standing, double[] HeldOut, string? Failure)> ExamineAsync(
        StepRecord step, CompiledRanker ranker, double msPerQuery, CancellationToken cancellation)
    {
        var trained = step.Measurement!;
        var standing =
            new Standing(trained.Quality, trained.Quality, null, null, msPerQuery, step.Size, trained.Datasets, []);
        try
        {
            standing = standing with { Validation = QualityOf(await ScoreAsync(split.Validation)) };
            standing = standing with { Fitness = objective.Quality(await ScoreAsync(split.Named)) };
            var heldOut = await ScoreAsync(split.HeldOut);
            standing = standing with
            {
                HeldOut = QualityOf(heldOut),
                HeldOutDatasets = DatasetResult.Of(heldOut, objective),
            };
            return (standing, objective.PerQuery(heldOut), null);
        }
        catch (RankerFailedException failure)
        {
            return (standing, [], failure.Message);
        }

        Task<IReadOnlyList<DatasetScore>> ScoreAsync(IReadOnlyList<Dataset> datasets) =>
            evaluator.EvaluateAsync(ranker, datasets, objective.Depth, cancellation);
    }

    double? QualityOf(IReadOnlyList<DatasetScore> scores) => scores.Count > 0 ? objective.Quality(scores) : null;
}
