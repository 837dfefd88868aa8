using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Tries the built-in rankers on the training queries, so that a run starts from the best there is.</summary>
static class BestBuiltIn
{
    /// <summary>
    /// The baseline, any seed that was written for the data's columns, and a built-in ranker that keeps to the run's
    /// limits and beats them.
    /// </summary>
    public static async Task<IReadOnlyList<RankerSource>> SeedsAsync(
        Evaluator evaluator, IReadOnlyList<Dataset> training, RunSettings settings, Action<string> notice,
        CancellationToken cancellation)
    {
        var (own, builtIn) = (StartingPrograms.For(settings), StartingPrograms.Candidates(settings).ToList());
        List<RankerSource> rankers = [.. own.Union(builtIn)];
        notice($"Trying {rankers.Count} rankers, to start from the best. --seed skips this.");
        var scorer = new TrainingScorer(evaluator, training, settings, rankers);
        var baseline = await scorer.MeasureSeedAsync(0, cancellation);
        var usual = own.Count == 1 ? baseline : await scorer.MeasureSeedAsync(1, cancellation);
        var best = usual;
        for (var origin = own.Count; origin < rankers.Count; origin++)
        {
            try
            {
                var tried = await scorer.MeasureSeedAsync(origin, cancellation);
                if (tried.Merit > best.Merit && scorer.Objective.HasHeadroom(scorer.Slowdown(tried.Measurement!)))
                    best = tried;
            }
            catch (RankerFailedException)
            {
                notice($"{rankers[origin].Name} fails on this data, and is left out. `evaluate` gives the reason.");
            }
        }

        // A seed for the columns has yet to be tuned, so a lead over it that could be chance means nothing.
        own.RemoveAll(builtIn.Contains);
        var lead = scorer.Objective.Test(training, usual.Measurement!.PerQuery!, best.Measurement!.PerQuery!);
        return own.Count > 1 && lead.P >= PairedTest.Alpha ? own : [.. own.Union([rankers[best.Origin]])];
    }
}
