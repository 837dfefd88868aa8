using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Tests.Evolution;

/// <summary>Rankings are real, and times are scripted. A higher B ranks better, and bm25 has 0.4.</summary>
public sealed class LatencyLimitTests : IDisposable
{
    readonly Bench bench = new(queries: 300);

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task When_the_leaders_were_only_lucky_with_their_timing_a_quicker_program_wins()
    {
        var verdict = await RunAsync(
            [0.55, .. Enumerable.Range(71, 29).Select(percent => percent / 100.0)],
            (code, run) => code.Contains("B = 0.4f") || code.Contains("B = 0.55f") ? 1 : run <= 2 ? 2 : 10);

        Assert.True(bench.Steps().Count(step => step.Merit > bench.Steps()[0].Merit) > 20);
        Assert.Equal((1, true), (verdict.Winner.Step, verdict.WithinLatencyLimit));
    }

    [Fact]
    public async Task When_the_start_proves_too_slow_a_quick_child_that_is_behind_it_still_beats_the_baseline()
    {
        var strong = RankerSource.Resolve("bm25").Code.Replace("B = 0.4f", "B = 0.9f");
        bench.Settings = bench.Settings with { Seeds = ["bm25", bench.Folder.Write("strong.cs", strong)] };

        var verdict = await RunAsync([0.55], (code, run) => code.Contains("B = 0.9f") && run > 2 ? 10 : 1);

        Assert.Equal(1, verdict.Winner.Step);
    }

    [Fact]
    public async Task A_baseline_that_is_slow_at_first_does_not_loosen_the_limit()
    {
        await RunAsync([0.9], (code, run) => !code.Contains("B = 0.4f") ? 10 : run <= 4 ? 5 : 1);

        Assert.True(bench.Steps()[0].Fitness < bench.Steps()[0].Measurement.Quality);
    }

    [Fact]
    public async Task A_program_that_is_just_over_the_limit_once_is_timed_again()
    {
        var verdict = await RunAsync([0.9], (code, run) => code.Contains("B = 0.4f") ? 1 : run <= 2 ? 4 : 2);

        Assert.Equal((1, 2), (verdict.Winner.Step, verdict.Best.MsPerQuery / verdict.Seed.MsPerQuery));
    }

    async Task<Verdict> RunAsync(double[] values, Func<string, int, double> ms)
    {
        using var folder = RunFolder.Create(bench.Path, bench.Settings with
        {
            Budget = new() { Steps = values.Length },
            Objective = new() { LatencyLimit = 3 },
        });
        await using var service = new Timed(new LocalWorker(WorkerLimits.Of(60)), ms);
        var proposer = new Script(request => Bench.SetB(request.Parent, values[request.Step - 1]));
        return await new Run(service, Bench.Loader(), _ => { }) { Proposer = proposer }.FinishAsync(folder, default);
    }

    sealed class Timed(LocalWorker worker, Func<string, int, double> ms) : IRankingService
    {
        readonly Dictionary<string, int> runs = [];

        public async Task<Rankings[]> RankAsync(
            CompiledRanker ranker, IReadOnlyList<RankingJob> jobs, int depth, CancellationToken cancellation)
        {
            var time = ms(ranker.Code, runs[ranker.Code] = runs.GetValueOrDefault(ranker.Code) + 1);
            var rankings = await worker.RankAsync(ranker, jobs, depth, cancellation);
            return Array.ConvertAll(rankings, one => one with { QueryMs = time });
        }

        public ValueTask DisposeAsync() => worker.DisposeAsync();
    }
}
