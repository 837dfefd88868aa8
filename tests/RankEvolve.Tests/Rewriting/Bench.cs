using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Tests.Rewriting;

/// <summary>Scores sources on real collections in a real worker, under the default objective.</summary>
sealed class Bench(IReadOnlyList<Dataset> datasets) : IAsyncDisposable
{
    readonly LocalWorker worker = new(WorkerLimits.Of(60));
    readonly Objective objective = new(new RunSettings());

    public static string BuiltIn(string name) => RankerSource.Resolve(name).Code;

    public static async Task<Bench> OnAsync(params string[] names) => new(
        await new DatasetLoader(Protocol.Standard, "english", 2, _ => { })
            .LoadAsync([.. names.Select(name => new DatasetSpec { Source = TestData.At(name) })], default));

    public async Task<double?> FitnessAsync(string code, CancellationToken cancellation = default)
    {
        try
        {
            return objective.Quality(await ScoreAsync(code, cancellation));
        }
        catch (RankerFailedException)
        {
            return null;
        }
    }

    public async Task<ScoredDoc[]> HitsAsync(string code) =>
        [.. (await ScoreAsync(code, default))[0].Parts[0].Rankings.Hits.SelectMany(hits => hits)];

    public ValueTask DisposeAsync() => worker.DisposeAsync();

    Task<IReadOnlyList<DatasetScore>> ScoreAsync(string code, CancellationToken cancellation) =>
        new Evaluator(worker).EvaluateAsync(RankerCompiler.Compile(code), datasets, objective.Depth, cancellation);
}
