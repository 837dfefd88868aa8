using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.Tests.Evolution;

public sealed class BudgetTests : IDisposable
{
    readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("tokens")]
    [InlineData("cost")]
    public async Task A_run_stays_inside_its_budget_with_calls_in_flight(string budget)
    {
        bench.Settings = bench.Settings with
        {
            Budget = budget == "tokens" ? new() { Tokens = 30_000 } : new() { Cost = 30 },
            Model = new()
            {
                MaxTokens = 1000,
                Mix = [new ModelChoice { Name = "openai/m", InputPrice = 1000, OutputPrice = 1000 }],
            },
            Search = bench.Settings.Search with { Parallel = 4 },
        };
        var script = new Script((r, _) =>
            Task.FromResult(new Reply(Bench.SetB(r.Parent, r.Step / 100.0), "m", 3000, 1000, Cost: 4)));

        var verdict = await bench.RunAsync(script);

        Assert.Equal(budget, verdict.StoppedBy);
        Assert.InRange(bench.Usage.Tokens, 20_000, 30_000);
        Assert.Equal(
            (script.Requests.Count * 4000L, script.Requests.Count * 4.0), (bench.Usage.Tokens, bench.Usage.Cost));
    }

    [Fact]
    public async Task A_plateau_ends_the_run()
    {
        bench.Settings = bench.Settings with { Budget = new() { Plateau = 4 } };

        var verdict = await bench.RunAsync(new Script(r => r.Step == 2 ? Bench.SetB(r.Parent, 0.9) : "No idea."));

        Assert.Equal(("plateau", 6), (verdict.StoppedBy, verdict.Steps));
    }

    [Fact]
    public async Task A_paid_call_under_way_when_another_step_fails_is_awaited_and_stored()
    {
        bench.Settings = bench.Settings with
        {
            Model = new() { Mix = [new ModelChoice { Name = "openai/m" }] },
            Search = bench.Settings.Search with { Parallel = 2 },
        };
        var second = new TaskCompletionSource();
        var script = new Script(async (r, cancellation) =>
        {
            if (r.Step == 2)
                second.SetResult();
            await second.Task;
            await Task.Delay(r.Step == 2 ? 500 : 0, cancellation);
            return r.Step == 2 ? new Reply("Late.", "m", 7, 0) : throw new ProposerUnavailableException("down");
        });

        await Assert.ThrowsAsync<ProposerUnavailableException>(() => bench.RunAsync(script));

        using var store = RankEvolve.Evolution.Store.RunStore.Open(bench.Path);
        Assert.Equal(7, store.Usage.Tokens);
    }

    [Fact]
    public async Task Minutes_end_a_run_whose_model_never_answers()
    {
        bench.Settings = bench.Settings with { Budget = new() { Minutes = 0.01 } };

        var verdict = await bench.RunAsync(new Script(async (_, cancellation) =>
        {
            await Task.Delay(Timeout.Infinite, cancellation);
            return null;
        }));

        Assert.Equal(("minutes", 0), (verdict.StoppedBy, verdict.Steps));
    }
}
