using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ModelContextProtocol.Client;
using ModelContextProtocol.Protocol;
using Bench = RankEvolve.Tests.Evolution.Bench;

namespace RankEvolve.Tests.Agents;

public sealed class McpTests : IDisposable
{
    readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task An_agent_goes_from_overview_to_finish_across_a_kill()
    {
        await using (var first = await Agent.StartAsync(bench, "run"))
        {
            Assert.Equal(
                ["ablate", "finish", "inspect_query", "overview", "submit", "tune"],
                (await first.Client.ListToolsAsync()).Select(tool => tool.Name).Order());
            Assert.Contains("const float B = 0.4f;", await first.TextAsync("overview"));
            var better = await first.CallAsync("submit", new { constants = new { B = 0.9 } });
            var probes = await first.CallAsync("submit", new
            {
                parent = 0,
                sample = 0.3,
                candidates = new object[]
                {
                    new { constants = new { B = 1 } }, new { patch = Bench.Edit(Bench.Weight, "scores.Add(nothing);") },
                },
            });
            var worse = await first.CallAsync("submit", new { constants = new { B = 0 }, idea = "ignore length" });

            Assert.Equal((true, false), ((bool)better["is_best"], (bool)better["against_baseline"]["within_noise"]));
            Assert.Equal(["sampled", "failed"], probes.AsArray().Select(probe => (string)probe["outcome"]));
            Assert.Equal(23, (int)probes[0]["sample"]["queries"]);
            Assert.Contains("'nothing' does not exist", (string)probes[1]["detail"]);
            Assert.Equal((1, "data"), ((int)worse["parent"], (string)worse["loses_to_baseline_on"][0]));
            first.Process.Kill();
        }

        JsonNode verdict;
        await using (var second = await Agent.StartAsync(bench, "run"))
        {
            Assert.Contains("step 4: ignore length => fitness", await second.TextAsync("overview"));
            var whole = await second.CallAsync("submit", new { parent = 2, constants = new { B = 1 } });
            var parts = await second.CallAsync("ablate", new { parts = 2 });
            var tuned = await second.CallAsync("tune", new { step = 4, evaluations = 4 });
            verdict = await second.CallAsync("finish");

            Assert.Equal((5, 0, "scored"), ((int)whole["step"], (int)whole["parent"], (string)whole["outcome"]));
            Assert.Equal(2, parts.AsArray().Count);
            Assert.Contains(parts.AsArray(), part => (double)part["fitness_lost_without"] > 0.5);
            Assert.True((double)tuned["against_parent"]["gain"] > 0);
            second.Process.StandardInput.Close();
            await second.Process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));
            Assert.Equal(0, second.Process.ExitCode);
        }

        Assert.Equal((6, 24), ((int)verdict["steps"], (int)verdict["held_out"]["queries"]));
        Assert.DoesNotMatch(@"(?<="":)0\.\d*[1-9]\d{4}", verdict.ToJsonString());
        Assert.Contains("through MCP", File.ReadAllText((string)verdict["best"]["path"]));
        Assert.Contains("On 24 held-out queries", File.ReadAllText((string)verdict["report"]));
        Assert.Equal(0, (await Tool.RunAsync("report", bench.Path)).Status);
        Assert.Contains("B = 0f", (await Tool.RunAsync("export", bench.Path, "--step", "4")).Output);
        Assert.Equal(7, (int)(await Tool.RunAsync("resume", bench.Path, "--steps", "7", "--json")).Json["steps"]);
    }

    [Fact]
    public async Task Nothing_of_the_validation_or_held_out_queries_leaves_before_finish()
    {
        var split = await bench.SplitAsync();
        var hidden = split.Validation.Concat(split.HeldOut).SelectMany(dataset => dataset.Parts[0].Queries)
            .Select(query => query.Id).ToList();

        var (before, verdict) = await TranscriptAsync("before");
        bench.Judge(q => hidden.Contains($"q{q}") ? 300 + q : q);
        var (after, otherVerdict) = await TranscriptAsync("after");

        Assert.Equal(before, after);
        Assert.NotEqual((double)verdict["seed"]["held_out_fitness"], (double)otherVerdict["seed"]["held_out_fitness"]);
        Assert.NotEqual(
            (double)verdict["seed"]["validation_fitness"], (double)otherVerdict["seed"]["validation_fitness"]);
        Assert.Contains("rank_by_step", before);
        Assert.All(hidden, id => Assert.DoesNotMatch($"tag{id[1..]}z|\"{id}\"", before));

        async Task<(string, JsonNode)> TranscriptAsync(string run)
        {
            await using var agent = await Agent.StartAsync(bench, run);
            var spy = "if (query.Words.Length > 0) throw new Exception(string.Join(' ', query.Words));";
            List<string> said =
            [
                await agent.TextAsync("submit", new { constants = new { B = 0.9 } }),
                await agent.TextAsync("submit", new { constants = new { K1 = 2 }, sample = 0.5 }),
                await agent.TextAsync("tune", new { evaluations = 3 }),
                await agent.TextAsync("ablate", new { parts = 2 }),
                await agent.TextAsync("inspect_query"),
                await agent.TextAsync("inspect_query", new { query = hidden[0] }),
                await agent.TextAsync("inspect_query", new { query = "none" }),
                await agent.TextAsync("overview"),
                await agent.TextAsync("submit", new { patch = Bench.Edit(Bench.Weight, spy) }),
            ];
            Assert.Equal(said[5], said[6]);
            Assert.Contains("no such training query", said[5]);
            var text = Regex.Replace(string.Join('\n', said), "\"time_against_baseline\":[^,]+", "");
            return (text, await agent.CallAsync("finish"));
        }
    }

    [Fact]
    public async Task A_dataset_that_cannot_be_read_ends_the_server_with_nothing_on_its_output()
    {
        bench.Folder.Write("empty/notes.bin", "");

        var run = await Tool.FinishAsync(Agent.Launch(bench.Folder["empty"], bench.Path));

        Assert.Equal((2, "", false), (run.Status, run.Output, Directory.Exists(bench.Path)));
    }

    sealed record Agent(Process Process, McpClient Client) : IAsyncDisposable
    {
        public static Process Launch(string data, string folder) => Process.Start(new ProcessStartInfo(
            "dotnet",
            [
                Path.Combine(AppContext.BaseDirectory, "rankevolve.dll"), "mcp", "--seed", "bm25", "--datasets", data,
                "--threads", "1", "--out", folder,
            ])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });

        public static async Task<Agent> StartAsync(Bench bench, string run)
        {
            var process = Launch(bench.Folder["data"], bench.Folder[run]);
            var pipes = new StreamClientTransport(process.StandardInput.BaseStream, process.StandardOutput.BaseStream);
            return new Agent(process, await McpClient.CreateAsync(pipes));
        }

        public async Task<string> TextAsync(string tool, object arguments = null)
        {
            var named = arguments?.GetType().GetProperties().ToDictionary(
                one => one.Name, one =>
                    (object)System.Text.Json.JsonSerializer.SerializeToElement(one.GetValue(arguments)));
            return ((TextContentBlock)(await Client.CallToolAsync(tool, named)).Content[0]).Text;
        }

        public async Task<JsonNode> CallAsync(string tool, object arguments = null)
        {
            var text = await TextAsync(tool, arguments);
            Assert.True(text[0] is '{' or '[', text);
            return JsonNode.Parse(text);
        }

        public async ValueTask DisposeAsync()
        {
            Process.Kill();
            await Process.WaitForExitAsync();
            await Client.DisposeAsync();
            Process.Dispose();
        }
    }
}
