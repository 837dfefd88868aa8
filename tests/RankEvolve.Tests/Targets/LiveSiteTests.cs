using System.Text.Json.Nodes;
using RankEvolve.Benchmarks;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Tests.Targets;

/// <summary>Real collections, from a live index to a verdict and back.</summary>
public sealed class LiveSiteTests : IDisposable
{
    readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_shop_ranks_better_and_its_site_works_as_before()
    {
        using var server = RealOpenSearch.Connect();
        await using var live = new TrialIndex(server, Assert.Fail);
        var files = await LiveIndex.ShopAsync(live, TestData.At());
        var alias = $"shop-{Guid.NewGuid():N}";
        await server.SendAsync(HttpMethod.Put, $"{live.Name}/_alias/{alias}", null, default);
        await server.SendAsync(HttpMethod.Put, $"{live.Name}/_alias/{alias}-writes", null, default);

        var (run, check) = await ImproveAsync(alias, files);

        // The shop's request has 0.773 by an independent calculation, which broke ties by id.
        Assert.Equal(0.773, (double)run.At("seed", "fitness"), 0.001);
        Assert.Equal((double)check.At("site", "production", "ndcg@10"), (double)run.At("seed", "fitness"), 1e-9);
        Assert.Equal("production", (string)run.At("held_out", "main", "against"));
        Assert.InRange((double)run.At("held_out", "main", "gain"), 0, 1);
        Assert.InRange((double)run.At("held_out", "wider", "gain"), 0.012, 1);

        var usage = File.ReadAllText(folder["shipped/USAGE.md"]);
        var steps = usage.Split("```sh")[1..].Select(block => block.Split("```")[0]).ToArray();
        Assert.Contains(" MB ", usage);
        try
        {
            await FollowAsync(steps[0] + steps[1]);
            var site = new ServerIndex(server, alias);
            await AssertSameSiteAsync(live.Index, Request(files[1]), site, Request(folder["shipped/request.json"]));

            const string Product = """{"sku": "new", "name": "Zorbulator 3000", "sales": 99999999}""";
            await server.SendAsync(HttpMethod.Put, $"{alias}-writes/_doc/new?refresh", Product, default);
            var found = await site.RankAsync(Request(folder["shipped/request.json"]), "zorbulator", 10, default);
            Assert.Equal("new", Assert.Single(found).Id);

            await FollowAsync(string.Join('\n', steps[0].Split('\n')[..3]) + steps[2]);
            Assert.Empty(await site.RankAsync(Request(files[1]), "zorbulator", 10, default));
        }
        finally
        {
            await server.SendAsync(HttpMethod.Delete, $"{live.Name}-ranked", null, default);
        }
    }

    [Fact]
    public async Task A_plain_multi_match_is_beaten_and_the_server_agrees_with_our_figures()
    {
        using var server = RealOpenSearch.Connect();
        var gains = 0;
        foreach (var name in (string[])["cosqa", "checkthat", "perspectrum"])
        {
            await using var live = new TrialIndex(server, Assert.Fail);
            var files = await LiveIndex.PlainAsync(live, TestData.At("suite", name), folder.Path);

            var (run, check) = await ImproveAsync(live.Name, files, $"{name}-");

            gains += (bool)run.At("held_out", "main", "is_gain") ? 1 : 0;
            foreach (var figure in (string[])["ndcg@10", "fitness"])
                Assert.Equal((double)check.At("rankevolve", figure), (double)check.At("opensearch", figure), 0.003);
        }
        Assert.InRange(gains, 2, 3);
    }

    static RequestBody Request(string path) => new(JsonNode.Parse(File.ReadAllText(path)).AsObject());

    static async Task AssertSameSiteAsync(ServerIndex old, RequestBody before, ServerIndex site, RequestBody after)
    {
        var judgments = File.ReadLines(TestData.At("shop", "judgments.csv")).Skip(1);
        var (highlighted, reordered) = (0, 0);
        foreach (var query in judgments.Select(line => line.Split(',')[0]).Distinct())
        {
            var then = await old.SearchAsync(before.For(query), default);
            var now = await site.SearchAsync(after.For(query), default);
            Assert.Equal($"{then.At("hits", "total")}", $"{now.At("hits", "total")}");
            Assert.Equal($"{then["aggregations"]}", $"{now["aggregations"]}");

            var (oldMarks, newMarks) = (Marks(then), Marks(now));
            var shared = oldMarks.Keys.Intersect(newMarks.Keys).ToList();
            Assert.All(shared, id => Assert.Equal(oldMarks[id], newMarks[id]));
            highlighted += shared.Count(id => newMarks[id] != "");
            reordered += oldMarks.Keys.SequenceEqual(newMarks.Keys) ? 0 : 1;
        }
        Assert.InRange(highlighted, 1000, int.MaxValue);
        Assert.NotEqual(0, reordered);

        static Dictionary<string, string> Marks(JsonObject answer) =>
            answer.At("hits", "hits").Items().ToDictionary(hit => $"{hit["_id"]}", hit => $"{hit["highlight"]}");
    }

    async Task FollowAsync(string commands)
    {
        var shell = await Tool.ShellAsync(commands, folder["shipped"]);
        Assert.True(shell.Status == 0, shell.Error);
    }

    // Few steps, to keep the tests short. The benchmark takes more.
    async Task<(JsonNode Run, JsonNode Check)> ImproveAsync(string index, string[] files, string prefix = "")
    {
        var (url, site, runs) = (RealOpenSearch.Url, folder[$"{prefix}site"], folder[$"{prefix}run"]);
        _ = (await Tool.RunAsync(["import", $"{url}/{index}", .. files, "--out", site, "--json"])).Json;
        var run = await Tool.RunAsync(
            "evolve", $"{site}/run.yaml", "--folds", "5", "--steps", "2", "--out", runs, "--json");
        _ = run.Json;
        var shipped = await Tool.RunAsync(
            "ship", $"{runs}/best.cs", "--out", folder[$"{prefix}shipped"], "--verify", url, "--json");
        return (run.Json, shipped.Json["verified"][0]);
    }
}
