using RankEvolve.Data;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Evolution.Runs;

/// <summary>
/// Tells what tuning is worth: it tunes once for each fold, and scores the result on the queries that were left out.
/// </summary>
static class FoldedTuning
{
    /// <summary>The gain of the tuned rankers over the one that was given, over all queries.</summary>
    /// <exception cref="Evaluation.RankerFailedException">A ranker fails on a fold.</exception>
    public static async Task<Gain> GainAsync(
        Workbench bench, int evaluations, Action<string> progress, CancellationToken cancellation)
    {
        var count = bench.Settings.Folds ?? throw new ArgumentException("It has no folds.", nameof(bench));
        List<(Experiment, RankerSource)> folds = [];
        List<string> kept = [];
        for (var fold = 1; fold <= count; fold++)
        {
            progress($"Tuning without fold {fold} of {count}.");
            var experiment = await bench.OpenAsync(fold, cancellation);

            // Each result is kept until all are in, so that the same command goes on from there after a kill.
            var path = Path.Combine(Home.Folder, "tuning", $"{experiment.Identity}-{evaluations}.cs");
            if (!File.Exists(path))
            {
                var refinement = experiment.Refine(experiment.Seeds[0], progress);
                var tuned = await refinement.TuneAsync(evaluations, bench.Settings.RandomSeed, cancellation);
                WholeFile.Write(path, tuned.Code);
            }
            kept.Add(path);
            var code = await File.ReadAllTextAsync(path, cancellation);
            folds.Add((experiment, new RankerSource("The tuned ranker", code)));
        }

        var gain = await Experiment.GainOverSeedAsync(folds, cancellation);
        kept.ForEach(File.Delete);
        return gain;
    }
}
