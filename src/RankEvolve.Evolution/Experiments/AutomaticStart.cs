using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Tries the built-in rankers on the training queries, so that a run starts from the best there is.</summary>
static class AutomaticStart
{
    /// <summary>
    /// The run's own seeds, the best built-in ranker, and the best that reads no judgments, which shows what learning
    /// is worth. None is there twice.
    /// </summary>
    /// <param name="scorer">Has measured the first of the run's own seeds, which is the baseline.</param>
    /// <param name="own">The baseline, and any seed that was written for the data.</param>
    /// <param name="builtIn">The rankers to try.</param>
    /// <param name="notify">Hears of each one that fails.</param>
    /// <param name="cancellation">Stops the rankers.</param>
    public static async Task<List<RankerSource>> SeedsAsync(
        TrainingScorer scorer, IReadOnlyList<RankerSource> own, IEnumerable<RankerSource> builtIn,
        Action<Notice> notify, CancellationToken cancellation)
    {
        List<RankerSource> tried = [own[0]];
        List<Contender> contenders = [ContenderOf(scorer.Seeds[0], scorer.Objective.IsFastEnough(1))];
        foreach (var ranker in builtIn)
        {
            try
            {
                var measured = await scorer.MeasureAsync(ranker, tried.Count, cancellation);
                contenders.Add(ContenderOf(measured, scorer.HasHeadroom(measured)));
                tried.Add(ranker);
            }
            catch (RankerFailedException failure)
            {
                notify(Dropped(ranker.Name, failure.Kind));
            }
        }

        var shares = scorer.Objective.MeritShares(scorer.Training);
        var panel = new Panel(shares, QueryGroups.Of(scorer.Training), shares.Length);
        return [.. own.Union([Best(_ => true), Best(ranker => !ranker.ReadsJudgments)])];

        RankerSource Best(Func<RankerSource, bool> mayCompete)
        {
            var rivals = contenders.FindAll(one => mayCompete(tried[-one.Step]));
            return tried[-Selection.Choose(rivals, panel, tries: 0).Start.Step];
        }

        Contender ContenderOf(Scored seed, bool isFastEnough)
        {
            var values = seed.Measurement.Values;
            return new(seed.Step, scorer.Objective.Merits(seed, values, seed.Size, values), isFastEnough);
        }
    }

    static Notice Dropped(string ranker, FailureKind cause)
    {
        var (trouble, advice) = cause switch
        {
            FailureKind.Timeout => ("ran past the time limit", "A higher --timeout lets it compete."),
            FailureKind.Memory => ("ran past the memory limit", "A higher --memory lets it compete."),
            _ => ("failed on this data", $"`rankevolve evaluate {ranker}` gives the reason."),
        };
        return new(
            NoticeKind.DroppedStart,
            $"The built-in ranker {ranker} {trouble}, so it was left out, though it may be better. {advice}");
    }
}
