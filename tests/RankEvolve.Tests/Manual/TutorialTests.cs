using System.Text.Json;
using System.Text.Json.Nodes;
using ModelContextProtocol.Client;
using ModelContextProtocol.Protocol;
using RankEvolve.Tests.Targets;

namespace RankEvolve.Tests.Manual;

/// <summary>The tutorials that need more than commands. <see cref="ManualTests"/> runs the researcher's.</summary>
public sealed class TutorialTests : IDisposable
{
    public const string Shop = "tutorials/opensearch.md";

    const string Agent = "tutorials/agent.md";

    static readonly string Dll = Path.Combine(AppContext.BaseDirectory, "rankevolve.dll");

    readonly ReadersFolder reader = new();

    public void Dispose() => reader.Dispose();

    [Fact]
    public async Task A_search_engineer_gets_from_a_live_index_to_better_hits_from_it()
    {
        using var server = RealOpenSearch.Connect();
        var name = $"tutorial-{Guid.NewGuid():N}";
        var engine = Directory.CreateDirectory(reader.Folder["samples/shop-engine"]).FullName;
        foreach (var file in Directory.GetFiles(Path.Combine(TestData.Repository, "samples", "shop-engine")))
            File.Copy(file, Path.Combine(engine, Path.GetFileName(file)));
        var script = string.Concat(Pages.Blocks("sh").Where(block => block.Page == Shop).Select(block => block.Text))
            .Replace("http://localhost:9200", RealOpenSearch.Url)
            .Replace("INDEX=products", $"INDEX={name}");

        var run = await Tool.ShellAsync(script, reader.Folder.Path);

        Assert.True(run.Status == 0, run.Error);
        await server.SendAsync(HttpMethod.Delete, $"{name}-1,{name}-2", null, default);
        Assert.Contains("The gain is significant", run.Output);
        Assert.Contains($"\"_index\":\"{name}-2\",\"_id\":\"A1\",\"_score\"", run.Output);
    }

    [Fact]
    public async Task An_agent_that_is_registered_as_shown_submits_the_example_and_gets_a_verdict()
    {
        var arguments = JsonNode.Parse(Pages.Block(Agent, "json", "mcpServers"))["mcpServers"]["rankevolve"]["args"];
        await using var client = await McpClient.CreateAsync(new StdioClientTransport(new()
        {
            Command = "dotnet",
            Arguments = [Dll, .. arguments.AsArray().Select(word => (string)word)],
            WorkingDirectory = reader.Folder.Path,
        }));
        var example = JsonSerializer.Deserialize<Dictionary<string, object>>(Pages.Block(Agent, "json", "constants"));

        Assert.Contains("# The ranker API", await CallAsync("overview"));
        Assert.Contains("\"within_noise\"", await CallAsync("submit", example));
        var verdict = JsonNode.Parse(await CallAsync("finish"));

        // A fifth of the questions. Some of the 260 queries are one question.
        Assert.Equal(47, (int)verdict["held_out"]["queries"]);
        Assert.True(File.Exists(reader.Folder["runs/agent/report.html"]));

        async Task<string> CallAsync(string tool, Dictionary<string, object> named = null) =>
            ((TextContentBlock)(await client.CallToolAsync(tool, named)).Content[0]).Text;
    }
}
