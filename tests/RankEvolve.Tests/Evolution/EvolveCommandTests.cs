using System.Text;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Tests.Evolution;

public sealed class EvolveCommandTests : IDisposable
{
    readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task Evolve_beats_its_seed_and_evaluate_confirms_the_figure()
    {
        var cranfield = TestData.At("cranfield");

        var run = (await Tool.RunAsync(
            "evolve", "--datasets", cranfield, "--seed", "bm25", "--steps", "40", "--out", bench.Path, "--json")).Json;
        var check = (await Tool.RunAsync(
            "evaluate", (string)run["best"]["path"], "--datasets", cranfield, "--json")).Json["results"][0];
        var front = (await Tool.RunAsync("export", bench.Path, "--json")).Json["front"];
        var exported = await Tool.RunAsync("export", bench.Path, "--step", $"{front[0]["step"]}");

        Assert.Equal(40, (int)run["steps"]);
        Assert.Contains("not a language model", (string)run["proposer"]);
        Assert.Contains("not a language model", File.ReadAllText(bench.Folder["run/best.cs"]));
        Assert.Equal(0.8 * 0.7233 + 0.2 * 0.3514, (double)run["seed"]["fitness"], 0.001);
        Assert.True((double)run["best"]["fitness"] > (double)run["seed"]["fitness"]);
        Assert.Equal(
            (double)run["best"]["fitness"], 0.8 * (double)check["recall@100"] + 0.2 * (double)check["ndcg@10"], 1e-9);
        Assert.Equal(bench.Steps().Single(step => step.Step == (int)front[0]["step"]).Code, exported.Output);
    }

    [Theory]
    [InlineData("bm25-constrained")]
    [InlineData("bm25-composable")]
    [InlineData("ql-dirichlet")]
    public async Task Evolve_improves_each_seed(string seed)
    {
        bench.Settings = new()
        {
            Seeds = [seed],
            Datasets = [new() { Source = TestData.At("cranfield") }],
            Budget = new() { Steps = 30 },
        };

        var verdict = await bench.RunAsync(null);

        Assert.True(
            verdict.Best.Fitness > verdict.Seed.Fitness, $"{verdict.Best.Fitness} against {verdict.Seed.Fitness}");
    }

    [Theory]
    [InlineData("openai/m", "OPENAI_API_KEY")]
    [InlineData("anthropic/m", "ANTHROPIC_API_KEY")]
    public async Task Through_every_fault_of_a_provider_no_step_is_lost_or_counted_twice(string model, string variable)
    {
        const string Key = "sk-test-0123456789abcdefghij";
        using var server = new ModelServer(call => call.Number switch
        {
            1 => ModelAnswer.Error(429, "Slow down.", "rate_limit_error", ("Retry-After", "0")),
            2 => ModelAnswer.Error(500, "Oops."),
            3 => ModelAnswer.Hang,
            4 => "",
            5 => ModelAnswer.Reply(Bench.SetB(call.Turns[0], 0.1), cutOff: true),
            7 => ModelAnswer.Error(401, $"The key {Key} is wrong.", "authentication_error"),
            _ => $"I saw {Key}.\n" + Bench.SetB(call.Turns[0], call.Number / 10.0),
        });
        var config = bench.Folder.Write("run.yaml", $$"""
            dataset: data
            seed: bm25
            steps: 3
            model:
              name: {{model}}
              base_url: {{server.BaseUrl}}
              timeout_seconds: 10
              retry_seconds: 0.01
              input_price: 1
              output_price: 10
            search: { parallel: 1, simplify: false, tune_evaluations: 0 }
            """);
        Dictionary<string, string> environment = new() { [variable] = Key };

        var stopped = await Tool.FinishAsync(Tool.Start(["evolve", config, "--out", bench.Path], environment));
        var resumed = await Tool.FinishAsync(Tool.Start(["resume", bench.Path, "--json"], environment));

        Assert.Equal(1, stopped.Status);
        Assert.Contains("rankevolve resume", stopped.Error);
        Assert.Equal((3, 9), ((int)resumed.Json["steps"], server.Calls.Count));

        // Five replies, and for the call that hung a token for three characters, and the longest reply allowed.
        var (hung, input) = (server.Calls[2], (int)resumed.Json["input_tokens"]);
        Assert.Equal(5 * 1000 + (hung.System.Length + hung.Turns[0].Length) / 3.0, input, tolerance: 2);
        Assert.Equal(5 * 100 + 25_000, (int)resumed.Json["output_tokens"]);
        Assert.Equal((input + 25_500 * 10) / 1e6, (double)resumed.Json["cost"], 1e-9);
        Assert.All(bench.Steps(), step => Assert.NotEqual(Outcome.Failed, step.Outcome));
        Assert.All(
            Directory.GetFiles(bench.Path).Select(file => Encoding.UTF8.GetString(File.ReadAllBytes(file)))
                .Append(stopped.Error + resumed.Error),
            text => Assert.DoesNotContain(Key, text));
    }

    [Fact]
    public async Task A_dry_run_prints_the_first_prompt_and_calls_nothing()
    {
        using var server = new ModelServer("unused");

        var run = await Tool.RunAsync(
            "evolve", "--datasets", bench.Folder["data"], "--model", "openai/m", "--base-url", server.BaseUrl, "--out",
            bench.Path, "--seed", "bm25", "--dry-run");

        Assert.Contains(Bench.Weight, run.Output);
        Assert.Matches(@"About [\d,]+ tokens", run.Output);
        Assert.Empty(server.Calls);
        Assert.False(Directory.Exists(bench.Path));
    }

    [Fact]
    public async Task A_run_that_cannot_begin_leaves_no_folder_in_the_way()
    {
        var run = await Tool.RunAsync("evolve", "--datasets", bench.Folder["absent"], "--out", bench.Path);

        Assert.Equal(2, run.Status);
        Assert.False(Directory.Exists(bench.Path));
    }
}
