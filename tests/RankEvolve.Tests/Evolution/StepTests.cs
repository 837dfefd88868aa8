using RankEvolve.Evolution.Trials;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Tests.Evolution;

public sealed class StepTests : IDisposable
{
    readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task Failures_are_recorded_with_their_reasons_and_the_run_goes_on()
    {
        (string Code, string Reason)[] faults =
        [
            ("scores.Add(nothing);", "'nothing' does not exist"),
            ("throw new InvalidOperationException(\"no luck\");", "no luck"),
            ("scores.Add(saturation, term, float.NaN);", "NaN"),
            ("while (term.Df > 0) { }", "past the limit"),
            ("{ static int Down(int n) => Down(n + 1) + Down(n); scores.Add(term, Down(0)); }", "overflowed the stack"),
        ];
        bench.Settings = bench.Settings with { Budget = new() { Steps = 6 }, Limits = new() { TimeoutSeconds = 6 } };
        var script = new Script(r =>
            r.Step <= 5 ? Bench.Edit(Bench.Weight, faults[r.Step - 1].Code) : Bench.SetB(r.Parent, 0.9));

        var verdict = await bench.RunAsync(script);

        var steps = bench.Steps();
        Assert.All(steps.Zip(faults), pair =>
        {
            Assert.Equal((Outcome.Failed, null), (pair.First.Outcome, pair.First.Fitness));
            Assert.Contains(pair.Second.Reason, pair.First.Detail);
            Assert.Contains(pair.Second.Reason, script.Requests.Last().User);
        });
        Assert.All(steps, step => Assert.Equal(0, step.Parent));
        Assert.Equal(6, verdict.Winner.Step);
    }

    [Fact]
    public async Task An_error_goes_back_for_repair_a_bounded_number_of_times()
    {
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 2 },
            Search = bench.Settings.Search with { Repairs = 2 },
        };
        var script = new Script(r => (r.Step, r.Repairs.Count) switch
        {
            (1, 1) => Bench.Edit(Bench.Weight, "scores.Add(saturation, term, Wait(term));"),
            (1, 2) => Bench.SetB(r.Parent, 0.9),
            _ => Bench.Edit("scores.Add(saturation, term, Weights(term));", "x"),
        });

        await bench.RunAsync(script);

        Assert.Equal([1, 1, 1, 2, 2, 2], script.Requests.Select(request => request.Step));
        var complaints = script.Requests.ElementAt(2).Repairs.Select(repair => repair.Complaint).ToList();
        Assert.Contains(Bench.Weight, complaints[0]);
        Assert.Contains("'Wait' does not exist", complaints[1]);
        Assert.Equal([Outcome.Placed, Outcome.Failed], bench.Steps().Select(step => step.Outcome));
    }

    [Fact]
    public async Task A_reply_that_was_cut_off_is_not_applied()
    {
        await bench.RunAsync(
            new Script((r, _) => Task.FromResult(new Reply(Bench.SetB(r.Parent, 0.9), "script", CutOff: true))));

        Assert.All(bench.Steps(), step => Assert.Equal((Outcome.Failed, false), (step.Outcome, step.HasCode)));
    }

    [Fact]
    public async Task Clones_are_not_evaluated_and_known_rankings_take_no_cell()
    {
        await bench.RunAsync(new Script(r => Bench.Edit(
            Bench.Weight,
            r.Step == 1 ? $"// a remark\n   {Bench.Weight}" : "scores.Add(saturation, term, 2 * Weight(term));")));

        var steps = bench.Steps();
        Assert.Equal([Outcome.Duplicate, Outcome.SameRanking, Outcome.Duplicate], steps.Select(step => step.Outcome));
        Assert.Equal([false, true, false], steps.Select(step => step.Measurement is not null));
    }

    [Fact]
    public async Task A_child_that_is_clearly_worse_on_a_sample_skips_the_rest()
    {
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 2 },
            Search = bench.Settings.Search with { EarlyRejection = true },
        };

        await bench.RunAsync(new Script(r =>
            r.Step == 1 ? Bench.Edit(Bench.Weight, "scores.Add(saturation, term, -Weight(term));")
                : Bench.SetB(r.Parent, 0.9)));

        Assert.Equal([Outcome.RejectedEarly, Outcome.Placed], bench.Steps().Select(step => step.Outcome));
    }

    [Fact]
    public async Task On_many_collections_a_race_stops_a_bad_child_and_a_good_child_scores_as_it_does_without()
    {
        bench.Settings = bench.Settings with
        {
            Datasets = [.. Enumerable.Range(0, 8).Select(n => bench.Settings.Datasets[0] with { Name = $"copy{n}" })],
            Budget = new() { Steps = 2 },
            Search = bench.Settings.Search with { EarlyRejection = true },
        };
        var script = new Script(request => Bench.SetB(request.Parent, request.Step == 1 ? 0 : 0.9));

        await bench.RunAsync(script, "raced");
        bench.Settings = bench.Settings with { Search = bench.Settings.Search with { EarlyRejection = false } };
        await bench.RunAsync(script);

        var (raced, whole) = (bench.Steps("raced"), bench.Steps());
        Assert.Equal(Outcome.RejectedEarly, raced[0].Outcome);
        Assert.EndsWith($"on {2 * 77} queries", raced[0].Detail);
        Assert.Equal(whole[1].Merit, raced[1].Merit);
        Assert.Equal(whole[1].Measurement.RankingHash, raced[1].Measurement.RankingHash);
    }

    [Fact]
    public async Task A_promising_idea_has_its_constants_tuned()
    {
        bench.Settings = bench.Settings with { Budget = new() { Steps = 1 } };
        var script = new Script(r =>
            Bench.SetB(r.Parent, 0.5) + Bench.Edit(Bench.Weight, "scores.Add(saturation, term, 2 * Weight(term));"));
        await bench.RunAsync(script, "plain");
        bench.Settings = bench.Settings with { Search = bench.Settings.Search with { TuneEvaluations = 10 } };

        await bench.RunAsync(script);

        Assert.True(bench.Steps()[0].Fitness > bench.Steps("plain")[0].Fitness);
        Assert.Contains("Tuning", bench.Steps()[0].Detail);
    }

    [Fact]
    public async Task A_seeds_limits_and_the_length_limit_are_enforced()
    {
        bench.Settings = bench.Settings with { Seeds = ["bm25-constrained"], Budget = new() { Steps = 2 } };
        var script = new Script(r =>
            r.Parent.Split('\n').First(line => line.Contains("const float K1")) is var line && r.Step == 1
            ? Bench.Edit(line, $"{line}\n    static float Extra() => 1;")
            : Bench.Edit(line, $"{line.Replace("0.9f", "1f")} {new string('x', 30_000)}"));

        await bench.RunAsync(script);

        Assert.Contains("Only the values of the constants", script.Requests.First().System);
        Assert.All(bench.Steps(), step => Assert.Equal(Outcome.Failed, step.Outcome));
        Assert.Contains("30,000", bench.Steps()[1].Detail);
    }

    [Fact]
    public async Task Steps_overlap_and_their_timing_changes_nothing()
    {
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 12 },
            Search = bench.Settings.Search with { Parallel = 3 },
        };
        var third = new TaskCompletionSource();

        await bench.RunAsync(new Script(Answer), "prompt");
        await bench.RunAsync(new Script(async (r, cancellation) =>
        {
            // Step 1 can only be answered if step 3 is asked for first.
            if (r.Step == 3)
                third.SetResult();
            await third.Task.WaitAsync(TimeSpan.FromMinutes(2), cancellation);
            await Task.Delay(150 * (2 - r.Step % 3), cancellation);
            return new Reply(Answer(r), "script");
        }));

        Assert.Equal(bench.Steps("prompt").Select(Essence), bench.Steps().Select(Essence));
        Assert.All(bench.Steps().CountBy(step => step.Island), island =>
            Assert.Equal(12 / bench.Settings.Search.Islands, island.Value));

        static string Answer(ProposalRequest r) => Bench.SetB(r.Parent, r.RandomSeed % 10 / 10.0);
    }

    internal static object Essence(Trial step) => (step.Variant(step.Code), step.Fitness, step.Merit);
}
