using RankEvolve.Benchmarks;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Tests.Evolution;

public sealed class FoldTests : IDisposable
{
    readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task Each_query_is_held_out_once_and_the_last_run_holds_out_none()
    {
        var settings = bench.Settings with { Folds = 5 };
        var data = await Bench.Loader().LoadAsync(settings.Datasets, default);

        var folds = Enumerable.Range(1, 5).Select(fold => QuerySplit.Of(data, [], settings, fold: fold)).ToList();

        Assert.Equal(120, folds.SelectMany(fold => QuerySplit.Queries(fold.HeldOut)).Distinct().Count());
        Assert.All(folds, fold =>
        {
            Assert.InRange(QuerySplit.Queries(fold.HeldOut).Count, 22, 26);
            Assert.Equal(120, QuerySplit.Queries([.. fold.Training, .. fold.Validation, .. fold.HeldOut]).Count);
        });
        Assert.Empty(QuerySplit.Of(data, [], settings).HeldOut);
    }

    [Fact]
    public async Task A_run_that_is_stopped_in_a_fold_goes_on_there_and_its_verdict_is_over_all_queries()
    {
        bench.Settings = bench.Settings with { Folds = 3, Budget = new() { Steps = 1 } };
        using var stop = new CancellationTokenSource();
        var calls = 0;
        var script = new Script(request =>
        {
            if (++calls != 2)
                return Bench.SetB(request.Parent, 0.9);
            stop.Cancel();
            throw new OperationCanceledException(stop.Token);
        });

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => bench.RunAsync(script, cancellation: stop.Token));
        var verdict = await bench.RunAsync(script);

        // Every fold has the same winner, so the figures over the folds are those on the whole dataset.
        Assert.Equal((5, 3, 1), (calls, verdict.Folds, verdict.Winner.Step));
        Assert.Equal(verdict.Best.Fitness - verdict.Seed.Fitness, verdict.MainGain.Test.MeanDifference, 1e-12);
        Assert.Equal(120, verdict.Best.HeldOutDatasets.Single().Queries);
        Assert.True(verdict.MainGain.IsGain);
    }

    [Fact]
    public async Task The_cost_is_said_before_the_first_call_and_the_budget_is_for_the_whole()
    {
        using var model = new ModelServer(call => Bench.SetB(call.Turns[0], 0.5 + call.Number / 100.0));
        var config = bench.Folder.Write("run.yaml", $$"""
            model: { name: openai/m, base_url: "{{model.BaseUrl}}", input_price: 1, output_price: 10, max_tokens: 200 }
            search: { parallel: 1, simplify: false, tune_evaluations: 0 }
            """);

        var run = await Tool.RunAsync(
            "evolve", config, "--datasets", bench.Folder["data"], "--seed", "bm25", "--folds", "2", "--steps", "50",
            "--cost", "0.045", "--out", bench.Path, "--json");

        // The server counts 1,000 tokens in and 100 out for each call.
        Assert.InRange(run.Error.IndexOf("150 model calls", StringComparison.Ordinal), 0, run.Error.IndexOf("fold 1"));
        Assert.Equal(0.002 * model.Calls.Count, (double)run.Json["cost"], 1e-9);
        Assert.InRange((double)run.Json["cost"], 0.006, 0.045);
        using var last = RunStore.Read(bench.Path);
        Assert.Equal(model.Calls.Count, 3 * last.StepCount);
    }

    [Fact]
    public async Task Tune_with_folds_says_what_tuning_gains_on_unseen_queries()
    {
        var tuned = (await Tool.RunAsync(
            "tune", "bm25", "--datasets", bench.Folder["data"], "--folds", "3", "--evaluations", "6", "--out",
            bench.Folder["tuned.cs"], "--json")).Json;

        Assert.InRange((int)tuned["held_out"]["queries"], 115, 120);
        Assert.True((bool)tuned["held_out"]["is_gain"]);
        Assert.True((double)tuned["best"]["fitness"] > (double)tuned["seed"]["fitness"]);
    }

    [Theory]
    [InlineData(1, false, null)]
    [InlineData(2, true, null)]
    [InlineData(4, true, 3)]
    public async Task Random_judgments_give_no_gain(int seed, bool withNearCopies, int? folds)
    {
        RandomJudgments.Write(bench.Folder["random"], seed, withNearCopies);
        bench.Settings = bench.Settings with
        {
            Datasets = [new() { Source = bench.Folder["random"] }],
            Budget = new() { Steps = 6 },
            Folds = folds,
        };

        var verdict = await bench.RunAsync(new OfflineProposer());

        Assert.False(verdict.MainGain.IsGain);
        Assert.InRange(verdict.MainGain.Test.Count, 30, folds is null ? 32 : 160);
    }
}
