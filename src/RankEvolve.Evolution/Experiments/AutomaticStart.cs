using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>
/// Tries the built-in rankers on the training queries, and gives the best one the evidence that it does not read. So a
/// run starts from the best there is.
/// </summary>
/// <param name="scorer">Has measured the first of the run's own seeds, which is the baseline.</param>
/// <param name="library">The parts for the run's evidence.</param>
/// <param name="notify">Hears of each ranker that fails.</param>
sealed class AutomaticStart(TrainingScorer scorer, PartLibrary library, Action<Notice> notify)
{
    readonly List<(RankerSource Ranker, Contender Contender)> tried = [];

    Panel Panel => field ??= MakePanel();

    /// <summary>
    /// The run's own seeds, the best start, and two that show what evidence is worth: the best that reads no judgments,
    /// and the tuned fusion of BM25 and vectors. None is there twice.
    /// </summary>
    /// <param name="own">The baseline, and any seed that was written for the data.</param>
    /// <param name="builtIn">The rankers to try.</param>
    /// <param name="cancellation">Stops the rankers.</param>
    public async Task<List<RankerSource>> SeedsAsync(
        IReadOnlyList<RankerSource> own, IReadOnlyList<RankerSource> builtIn, CancellationToken cancellation)
    {
        Enter(own[0], scorer.Seeds[0], scorer.Objective.IsFastEnough(1));
        foreach (var ranker in builtIn)
            await TryAsync(EvidenceSeed.Settings(ranker), cancellation);

        foreach (var signal in library.Signals)
            await TryAsync(EvidenceSeed.WithSignal(Best(IsUnlearned), signal), cancellation);

        // rankevolve-learned is the start that learns from words alone.
        var unlearned = Best(IsUnlearned);
        if (builtIn.Any(ranker => ranker.ReadsJudgments) && ReadsMoreThanWords(unlearned))
            await TryAsync(EvidenceSeed.WithLearning(unlearned, library), cancellation);

        RankerSource[] fusion = tried.Exists(one => IsFusion(one.Ranker)) ? [Best(IsFusion)] : [];
        return [.. own.Union([Best(_ => true), unlearned, .. fusion])];
    }

    static bool IsUnlearned(RankerSource ranker) => !ranker.ReadsJudgments;

    static bool IsFusion(RankerSource ranker) => ranker.Name == EvidenceSeed.TunedFusion;

    static bool ReadsMoreThanWords(RankerSource ranker) =>
        RankerInputs.ReadsVectors(ranker.Code) || RankerInputs.SignalsRead(ranker.Code).Count > 0;

    static Notice Dropped(string ranker, FailureKind cause)
    {
        var (trouble, advice) = cause switch
        {
            FailureKind.Timeout => ("ran past the time limit", " A higher --timeout lets it compete."),
            FailureKind.Memory => ("ran past the memory limit", " A higher --memory lets it compete."),
            _ when RankerSource.BuiltInNames.Contains(ranker) =>
                ("failed on this data", $" `rankevolve evaluate {ranker}` gives the reason."),
            _ => ("failed on this data", ""),
        };
        return new(
            NoticeKind.DroppedStart,
            $"The built-in ranker {ranker} {trouble}, so it was left out, though it may be better.{advice}");
    }

    /// <summary>Measures the variants of one ranker, until one fails.</summary>
    async Task TryAsync(IEnumerable<RankerSource> variants, CancellationToken cancellation)
    {
        foreach (var ranker in variants)
        {
            try
            {
                var measured = await scorer.MeasureAsync(ranker, tried.Count, cancellation);
                Enter(ranker, measured, scorer.HasHeadroom(measured));
            }
            catch (RankerFailedException failure)
            {
                notify(Dropped(ranker.Name, failure.Kind));
                return;
            }
        }
    }

    void Enter(RankerSource ranker, Scored measured, bool isFastEnough)
    {
        var values = measured.Measurement.Values;
        var merits = scorer.Objective.Merits(measured, values, measured.Size, values);
        tried.Add((ranker, new Contender(measured.Step, merits, isFastEnough)));
    }

    RankerSource Best(Func<RankerSource, bool> mayCompete)
    {
        var rivals = tried.Where(one => mayCompete(one.Ranker)).Select(one => one.Contender).ToList();
        return tried[-Selection.Choose(rivals, Panel, tries: 0).Start.Step].Ranker;
    }

    Panel MakePanel()
    {
        var shares = scorer.Objective.MeritShares(scorer.Training);
        return new Panel(shares, QueryGroups.Of(scorer.Training), shares.Length);
    }
}
