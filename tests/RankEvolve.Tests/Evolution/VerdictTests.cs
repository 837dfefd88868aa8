using System.Globalization;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.Operations.Reports;
using RankEvolve.Targets;

namespace RankEvolve.Tests.Evolution;

public sealed class VerdictTests : IDisposable
{
    readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task Changing_the_held_out_judgments_changes_no_prompt_and_no_choice()
    {
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 20 },
            Search = new(),
            Prompt = new() { ShowLatency = false },
        };
        var heldOut = Ids((await Split()).HeldOut);
        Script first = new(new OfflineProposer().ProposeAsync), second = new(new OfflineProposer().ProposeAsync);

        var before = await bench.RunAsync(first, "before");
        bench.Judge(q => heldOut.Contains(q) ? 300 + q : q);
        var after = await bench.RunAsync(second);

        Assert.Equal(Prompts(first), Prompts(second));
        Assert.Equal(bench.Steps("before").Select(StepTests.Essence), bench.Steps().Select(StepTests.Essence));
        Assert.Equal(WinnerFile.WithoutHeader(before.Winner.Code), WinnerFile.WithoutHeader(after.Winner.Code));
        Assert.NotEqual(before.Best.HeldOut, after.Best.HeldOut);
        Assert.All(heldOut, q => Assert.DoesNotContain($"tag{q}z", string.Concat(Prompts(first))));

        static List<string> Prompts(Script script) =>
            [.. script.Requests.OrderBy(r => r.Step).ThenBy(r => r.Repairs.Count).Select(r => r.System + r.User)];
    }

    [Fact]
    public async Task Queries_are_split_three_ways_by_the_random_seed()
    {
        bench.Settings = bench.Settings with { HeldOutShare = 0.25, ValidationShare = 0.2 };
        var split = await Split();
        bench.Settings = bench.Settings with { RandomSeed = 7 };

        Assert.Equal((72, 18, 30), (Ids(split.Training).Count, Ids(split.Validation).Count, Ids(split.HeldOut).Count));
        Assert.Equal(Enumerable.Range(0, 120), Ids([.. split.Training, .. split.Validation, .. split.HeldOut]).Order());
        Assert.NotEqual(Ids(split.HeldOut).Order(), Ids((await Split()).HeldOut).Order());
    }

    [Fact]
    public async Task The_validation_queries_choose_among_the_finalists()
    {
        // The larger of two gains finds nothing for three of the validation queries.
        bench.Settings = bench.Settings with { Budget = new() { Steps = 2 }, ValidationShare = 0.3 };
        var tags = string.Join(" or ", Ids((await Split()).Validation).Take(3).Select(q => $"\"tag{q}z\""));
        var blind = Bench.Edit(Bench.Weight, $"if (query.Words[^1] is not ({tags})) {Bench.Weight}");

        var verdict = await bench.RunAsync(
            new Script(r => r.Step == 1 ? Bench.SetB(r.Parent, 0.8) : Bench.SetB(r.Parent, 1) + blind));

        Assert.True(bench.Steps()[1].Fitness > bench.Steps()[0].Fitness);
        Assert.Equal(1, verdict.Winner.Step);
    }

    [Fact]
    public async Task Too_few_queries_and_no_significance_are_said_plainly()
    {
        var verdict = await bench.RunAsync(new Script(r => Bench.SetB(r.Parent, 0.9)));
        string Say(double mean, double p) =>
            (verdict with
            {
                Gains =
                [new("bm25", RivalRole.FirstSeed, new(mean, mean - 0.1, mean + 0.1, p, 50, 0, 50))]
            })
                .Statement();

        Assert.Equal(
            verdict.Best.HeldOut.Value - verdict.Seed.HeldOut.Value, verdict.MainGain.Test.MeanDifference, 1e-12);
        Assert.Contains("too few held-out queries", verdict.Statement());
        Assert.Contains("not significant", Say(0.01, 0.3));
        Assert.Contains("gain is significant", Say(0.2, 0.01));
        Assert.Contains("significantly worse", Say(-0.2, 0.01));
    }

    [Fact]
    public async Task The_next_step_is_to_use_the_winner_or_to_judge_so_many_more_queries()
    {
        var verdict = await bench.RunAsync(new Script(r => Bench.SetB(r.Parent, 0.9)));
        string Next(double mean, double p, RunSettings settings, string winner = "best.cs") => NextStep.After(
            verdict with
            {
                Gains =
                [new("bm25", RivalRole.FirstSeed, new(mean, mean - 0.02, mean + 0.02, p, 20, 9, 20))]
            },
            settings, winner);

        // The spread is 0.02 × √49 / 2.0106 = 0.06963, and 2 + (2.8016 × 0.06963 / 0.011)² is 316.5.
        // So 268 more are to be held out, which are a fifth.
        Assert.Contains("about 1,340 more judged queries", Next(0.011, 0.3, bench.Settings));
        Assert.Contains("serve --ranker best.cs", Next(0.05, 0.001, bench.Settings));
        Assert.Contains("ship best.cs", Next(0.05, 0.001, bench.Settings with { Target = Target.Opensearch }));
        Assert.Contains(@"--ranker 'it'\''s $x/best.cs' ", Next(0.05, 0.001, bench.Settings, "it's $x/best.cs"));
        Assert.Contains("--folds", Next(0.011, 0.3, bench.Settings));
        Assert.Contains("Keep bm25", Next(-0.05, 0.001, bench.Settings));
    }

    [Fact]
    public async Task With_no_seed_a_run_goes_on_from_the_best_built_in_and_is_measured_from_bm25()
    {
        bench.Settings = bench.Settings with { Seeds = new RunSettings().Seeds, Budget = new() { Steps = 2 } };

        var verdict = await bench.RunAsync(new Script(_ => "No idea."));

        using var store = RunStore.Read(bench.Path);
        Assert.True(store.Step(-1).Fitness > store.Step(0).Fitness);
        Assert.All(bench.Steps(), step => Assert.Equal(-1, step.Parent));
        Assert.Equal(["bm25", store.Seeds[1].Name], verdict.Gains.Select(gain => gain.Against));
        Assert.Contains("public Bm25(Corpus corpus)", verdict.Winner.Code);
        Assert.Equal(store.Seeds[1].Name, verdict.MainGain.Against);
        using var folder = RunFolder.Open(bench.Path);
        Assert.Equal(0, new RunResult(verdict, folder).Best.Step);
    }

    [Fact]
    public async Task A_dataset_cannot_be_both_seen_and_held_out()
    {
        bench.Settings = bench.Settings with { HeldOut = bench.Settings.Datasets };

        Assert.Contains("both evolved on and held out", (await Assert.ThrowsAsync<InputException>(Split)).Message);
    }

    [Fact]
    public async Task Held_out_queries_that_are_also_evolved_on_are_left_out()
    {
        bench.Folder.Write("data/qrels/few.tsv", "q1\td1\t1\nq2\td2\t1");
        bench.Settings = bench.Settings with
        {
            Datasets = [new() { Source = bench.Folder["data"] + ":few" }],
            HeldOut = bench.Settings.Datasets,
        };

        Assert.Equal(Enumerable.Range(0, 120).Except([1, 2]), Ids((await Split()).HeldOut).Order());
    }

    [Fact]
    public async Task A_finalist_that_fails_on_the_validation_queries_cannot_win()
    {
        bench.Settings = bench.Settings with { Budget = new() { Steps = 1 } };
        var trap =
            $"if (query.Words.Contains(\"tag{Ids((await Split()).Validation)[0]}z\")) throw new ArgumentException();";

        var verdict = await bench.RunAsync(
            new Script(r => Bench.SetB(r.Parent, 0.9) + Bench.Edit(Bench.Weight, $"{{ {trap} {Bench.Weight} }}")));

        Assert.Equal(Outcome.Placed, bench.Steps()[0].Outcome);
        Assert.Equal(0, verdict.Winner.Step);
    }

    [Fact]
    public async Task The_objective_weighs_metrics_datasets_and_size_as_it_is_told()
    {
        bench.Folder.Write("data/qrels/other.tsv", "q1\td301\t1\nq2\td2\t1");
        bench.Settings = bench.Settings with
        {
            Seeds = ["bm25", "ql-jm"],
            Datasets = [new() { Source = bench.Folder["data"], Weight = 3 },
                new() { Source = bench.Folder["data"] + ":other" }],
            Objective = new() { Metrics = new Dictionary<string, double> { ["ndcg@10"] = 1 }, ComplexityPenalty = 0.5 },
        };

        await bench.RunAsync(new Script(_ => "No idea."));

        using var store = RunStore.Open(bench.Path);
        var seed = store.Step(-1);
        var ndcg = seed.Measurement.Datasets.Select(dataset => dataset.Ndcg10).ToList();
        Assert.Equal((3 * ndcg[0] + ndcg[1]) / 4 - 0.5 * seed.Size / 1000, seed.Fitness.Value, 1e-12);
        Assert.Equal([0, -1], bench.Steps().Take(2).Select(step => step.Parent));
    }

    [Fact]
    public void Time_counts_only_when_asked_and_a_program_within_the_limit_beats_one_outside_it()
    {
        var limited = new Objective(new() { LatencyLimit = 0.5 }, new());

        Assert.Equal(0.6, new Objective(new(), new()).Fitness(0.6, slowdown: 50, size: 100));
        Assert.Equal(
            0.58, new Objective(new() { LatencyPenalty = 0.01 }, new()).Fitness(0.6, slowdown: 4, size: 100), 1e-12);
        Assert.True(limited.Fitness(0.55, 0.5, 100) > limited.Fitness(0.6, 0.6, 100));
        Assert.True(limited.Fitness(0.6, 0.6, 100) > limited.Fitness(0.6, 1, 100));
    }

    [Fact]
    public void The_pareto_front_keeps_what_nothing_beats_on_all_three()
    {
        static Trial Step(int step, double quality, double ms, int size) =>
            new Scored(new(step, 0, 0, 0, Outcome.Placed) { Size = size }, new(quality, ms, "", [], []), 0, 0);

        var front =
            ParetoFront.Of(
                [Step(1, 0.5, 9, 100), Step(2, 0.7, 9, 300), Step(3, 0.6, 9, 300), Step(4, 0.4, 1, 400),
                    Step(5, 0.4, 2, 400)]);

        Assert.Equal([2, 1, 4], front.Select(step => step.Step));
    }

    static List<int> Ids(IEnumerable<Data.Datasets.Dataset> datasets) =>
        [.. datasets.SelectMany(d => d.Parts).SelectMany(p => p.Queries)
            .Select(q => int.Parse(q.Id[1..], CultureInfo.InvariantCulture))];

    Task<QuerySplit> Split() => bench.SplitAsync();
}
