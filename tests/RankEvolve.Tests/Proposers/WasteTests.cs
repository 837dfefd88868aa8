using System.Diagnostics;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Settings;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Proposers;
using RankEvolve.ModelClients.Settings;
using RankEvolve.Tests.Evolution;

namespace RankEvolve.Tests.Proposers;

/// <summary>What keeps a run from giving away money, or a key.</summary>
public sealed class WasteTests : IDisposable
{
    static readonly Dictionary<string, string> WithKey = new() { ["OPENAI_API_KEY"] = "secret-key-0123456789" };

    readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task A_model_whose_replies_are_all_cut_off_stops_a_wide_run_within_twenty_calls()
    {
        using var server = new ModelServer(ModelAnswer.Reply("Let me think", cutOff: true));

        var run = await Tool.RunAsync(
            "evolve", Config(server, "steps: 60\nsearch: { parallel: 32 }"), "--out", bench.Path);

        Assert.Equal(1, run.Status);
        Assert.Matches("cut off.*model.max_tokens, which is 25000", run.Error);
        Assert.InRange(server.Calls.Count, 1, 20);
        Assert.Equal(server.Calls.Count * 1100, bench.Usage.Tokens);
    }

    [Theory]
    [InlineData(3, 0, 3)]
    [InlineData(30, 2, 12)]
    public async Task Empty_replies_fail_a_short_run_and_one_that_began_well(int steps, int good, int calls)
    {
        using var server = new ModelServer(call => call.Number <= good ? ModelAnswer.Reply("No idea.") : "");
        Use(server, new() { Steps = steps });

        var error = await Assert.ThrowsAsync<ProposerUnavailableException>(() => bench.RunAsync(null));

        Assert.Contains("from openai/m were empty", error.Message);
        Assert.Equal(calls, server.Calls.Count);
    }

    [Fact]
    public async Task A_useful_reply_now_and_then_keeps_the_run_going()
    {
        using var server = new ModelServer(call => ModelAnswer.Reply("No idea.", cutOff: call.Number % 8 != 0));
        Use(server, new() { Steps = 25 });

        Assert.Equal(25, (await bench.RunAsync(null)).Steps);
    }

    [Fact]
    public async Task A_call_that_timed_out_is_not_made_again_beyond_the_budget()
    {
        using var server = new ModelServer(ModelAnswer.Hang);
        Use(server, new() { Tokens = 50_000 }, timeout: 0.2);

        Assert.Equal("tokens", (await bench.RunAsync(null)).StoppedBy);
        Assert.Equal(25_000, bench.Usage.OutputTokens);
    }

    [Fact]
    public async Task A_dry_run_says_which_key_a_configuration_sends_where()
    {
        using var server = new ModelServer("unused");

        var run = await Tool.FinishAsync(Tool.Start(["evolve", Config(server), "--dry-run"], WithKey));

        Assert.Contains($"The key in OPENAI_API_KEY goes to {server.BaseUrl[..^3]},", run.Error);
        Assert.Empty(server.Calls);
    }

    [Fact]
    public void A_key_that_is_unset_or_goes_to_its_provider_needs_no_word()
    {
        var usual = new ModelSettings { Mix = [new() { Name = "openai/m" }, new() { Name = "ollama/m" }] };

        Assert.Empty(KeyRoute.Unusual(usual, new(_ => "key")));
        Assert.Empty(KeyRoute.Unusual(usual with { BaseUrl = "http://127.0.0.1:1/v1" }, new(_ => null)));
    }

    [Fact]
    public void An_address_may_not_hold_a_key()
    {
        var path = bench.Folder.Write("run.yaml", "base_url: http://127.0.0.1:1/v1?api-key=hunter2");

        Assert.DoesNotContain("hunter2", Assert.Throws<InputException>(() => ConfigFile.Load(path, _ => { })).Message);
    }

    [Fact]
    public async Task A_terminal_is_asked_once_before_a_key_goes_to_a_server_that_a_file_names()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The terminal comes from Linux's script command.");
        using var server = new ModelServer(ModelAnswer.Error(401, "Not today"));
        var config = Config(server, "search: { parallel: 1 }");

        var refused = await OnATerminalAsync(config, "n", bench.Path);
        Assert.Equal((2, 0, false), (refused.Status, server.Calls.Count, Directory.Exists(bench.Path)));

        var (agreed, later) =
            (await OnATerminalAsync(config, "y", bench.Path), await OnATerminalAsync(config, "n", bench.Path + "2"));
        Assert.Contains("Send it the key in OPENAI_API_KEY", agreed.Output);
        Assert.DoesNotContain("[y/N]", later.Output);
        Assert.Equal([WithKey["OPENAI_API_KEY"], WithKey["OPENAI_API_KEY"]], server.Calls.Select(call => call.Key));
    }

    string Config(ModelServer server, string more = "") => bench.Folder.Write(
        "run.yaml", $"dataset: data\nseed: bm25\nmodel: openai/m\nbase_url: {server.BaseUrl}\n{more}");

    void Use(ModelServer server, BudgetSettings budget, double timeout = 600) => bench.Settings = bench.Settings with
    {
        Budget = budget,
        Model = new() { Mix = [new() { Name = "openai/m" }], BaseUrl = server.BaseUrl, TimeoutSeconds = timeout },
    };

    async Task<ToolResult> OnATerminalAsync(string config, string answer, string folder)
    {
        var tool = Path.Combine(AppContext.BaseDirectory, "rankevolve.dll");
        var process = Process.Start(
            new ProcessStartInfo("script", ["-qec", $"dotnet '{tool}' evolve '{config}' --out '{folder}'", "/dev/null"])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment =
                {
                    ["OPENAI_API_KEY"] = WithKey["OPENAI_API_KEY"],
                    ["RANKEVOLVE_HOME"] = bench.Folder["home"],
                },
            });
        await process.StandardInput.WriteLineAsync(answer);
        return await Tool.FinishAsync(process);
    }
}
