using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Ranks for the passes after the search, with a time limit that grows with the collection.</summary>
sealed class FinalScorer(Evaluator evaluator, Objective objective, IReadOnlyList<Dataset> training)
{
    // A program that met the limit in training has this much room beyond linear growth.
    const double Margin = 2;
    const int TimedTurns = 2;

    public Task<IReadOnlyList<DatasetScore>> RankAsync(
        RankerChoice ranker, IReadOnlyList<Dataset> datasets, CancellationToken cancellation) =>
        evaluator.EvaluateAsync(ranker, datasets, objective.Depth, cancellation, TimeScale);

    /// <summary>Null if the program fails.</summary>
    public async Task<IReadOnlyList<DatasetScore>?> TryRankAsync(
        string code, IReadOnlyList<Dataset> datasets, CancellationToken cancellation)
    {
        try
        {
            return await RankAsync(Choice(new("", code)), datasets, cancellation);
        }
        catch (RankerFailedException)
        {
            return null;
        }
    }

    /// <summary>
    /// Each one's quickest run on the training queries. They take turns, so that whatever else the machine does falls
    /// on all. A turn has two runs, since the first also compiles the ranker to machine code.
    /// </summary>
    public async Task<IReadOnlyList<DatasetScore>[]> TimeAsync(RankerSource[] sources, CancellationToken cancellation)
    {
        var rankers = Array.ConvertAll(sources, source => RankerCompiler.Compile(source.Code));
        var runs = Array.ConvertAll(sources, _ => new List<IReadOnlyList<DatasetScore>>());
        for (var run = 0; run < 2 * TimedTurns * rankers.Length; run++)
        {
            var turn = run / 2 % rankers.Length;
            try
            {
                runs[turn].Add(
                    await evaluator.EvaluateAsync(rankers[turn], training, objective.Depth, cancellation, TimeScale));
            }
            catch (RankerFailedException failure)
            {
                throw new RankerFailedException(failure.Kind, $"{sources[turn].Name}: {failure.Message}");
            }
        }
        return Array.ConvertAll(runs, own => own.MinBy(run => run.Sum(score => score.QueryMs))!);
    }

    public static RankerChoice Choice(RankerSource ranker) => new(ranker.Name, [ranker]);

    /// <summary>A constructor's work grows with the documents, and the queries' also with their text.</summary>
    public double TimeScale(TestCollection part)
    {
        var trained = training.SelectMany(dataset => dataset.Parts).ToList();
        var growth =
            Math.Max((double)part.RankedCount / trained.Max(one => one.RankedCount), Work(part) / trained.Max(Work));
        return Math.Max(Margin * growth, 1);

        static double Work(TestCollection one) => one.RankedCount * one.Queries.Sum(query => query.Text.Length + 1.0);
    }
}
