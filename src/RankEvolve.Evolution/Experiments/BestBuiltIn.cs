using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Tries the built-in rankers on the training queries, so that a run starts from the best there is.</summary>
static class BestBuiltIn
{
    /// <summary>
    /// The baseline, and after it the best that keeps to the run's limits, unless that is the baseline.
    /// </summary>
    public static async Task<IReadOnlyList<RankerSource>> AddToAsync(
        RankerSource baseline, Evaluator evaluator, IReadOnlyList<Dataset> training, RunSettings settings,
        Action<string> notice, CancellationToken cancellation)
    {
        List<RankerSource> rankers = [baseline, .. StartingPrograms.Candidates()];
        notice($"Trying {rankers.Count} built-in rankers, to start from the best. --seed skips this.");
        var scorer = new TrainingScorer(evaluator, training, settings, rankers);
        var best = await scorer.MeasureSeedAsync(0, cancellation);
        for (var origin = 1; origin < rankers.Count; origin++)
        {
            try
            {
                var tried = await scorer.MeasureSeedAsync(origin, cancellation);
                if (tried.Merit > best.Merit && scorer.Objective.IsFastEnough(scorer.Slowdown(tried.Measurement!)))
                    best = tried;
            }
            catch (RankerFailedException)
            {
                notice($"{rankers[origin].Name} does not run within the limits on time and memory.");
            }
        }
        return best.Origin == 0 ? [baseline] : [baseline, rankers[best.Origin]];
    }
}
