using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using RankEvolve.Evolution.Genetic;

namespace RankEvolve.Tests.Targets;

public sealed class ShipCommandTests : IDisposable
{
    readonly TempFolder folder = new();

    public ShipCommandTests()
    {
        // Many documents tie, on both sides of rank 100.
        string[] things = ["Tassen", "Lampen", "Tische"];
        var ids = Enumerable.Range(0, 450).ToList();
        folder.Write("shop/documents.csv", string.Join(
            '\n', ids.Select(i => $"a{i},Die {things[i % 3]},Sorte {i % 7},{i % 2}").Prepend("id,name,text,sales")));
        folder.Write("shop/judgments.csv", string.Join(
            '\n',
            ids.Where(i => i % 11 < 2).Select(i => $"{things[i % 3][..^1]},a{i},1").Prepend("query,doc_id,grade")));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_ranker_with_feedback_is_refused_by_line_and_nothing_is_written()
    {
        var result = await ShipAsync("rankevolve-1");

        Assert.Equal(2, result.Status);
        Assert.Matches(@"Line \d+ \(`var best = scores.Top\(FeedbackDocuments\);`\): Feedback", result.Error);
        Assert.Contains("rankevolve evolve --target opensearch", result.Error);
        Assert.False(Directory.Exists(folder["out"]));
    }

    [Fact]
    public async Task A_ranker_that_needs_its_documents_says_which_flag_gives_them()
    {
        var ranker = folder.Write("mine.cs", TargetSeed.For(new(["name"], ["sales"])).Code);

        Assert.Contains("Give --fields", (await ShipAsync(ranker)).Error);
        Assert.Contains("Add --datasets", (await ShipAsync(ranker, "--fields", "name,text")).Error);
    }

    [Fact]
    public async Task A_dataset_named_by_a_flag_is_read_in_the_language_of_the_rankers_own()
    {
        var config = folder.Write("run.yaml", "datasets: [{ source: elsewhere, language: german }]");

        var result = await ShipAsync("bm25", "--config", config, "--datasets", folder["shop"]);

        Assert.Contains("for german documents", result.Error);
    }

    [Fact]
    public async Task The_curl_lines_work_and_the_scripts_keep_the_constants_names()
    {
        using var server = RealOpenSearch.Connect();
        Assert.Equal(0, (await ShipAsync("bm25")).Status);
        var name = $"usage-{Guid.NewGuid():N}";
        var lines = File.ReadAllText(folder["out/USAGE.md"]).Split("```")[1].Split('\n')[2..];
        var script = $"URL={RealOpenSearch.Url} INDEX={name} NAME={name} no_proxy=*\nexport no_proxy\n";

        var curl = await Tool.FinishAsync(Process.Start(
            new ProcessStartInfo("bash", ["-ec", script + string.Join('\n', lines)])
            {
                WorkingDirectory = folder["out"],
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }));
        await server.SendAsync(HttpMethod.Delete, name, null, default);
        await server.SendAsync(HttpMethod.Delete, $"_scripts/{name}", null, default);

        Assert.Contains("\"total\":{\"value\":1,", curl.Output);
        Assert.Contains("double K1 = 0.9; double B = 0.4; ", File.ReadAllText(folder["out/index.json"]));
    }

    [Fact]
    public async Task A_runs_winner_is_verified_on_that_runs_language_fields_and_data()
    {
        var url = RealOpenSearch.Url;
        var seed = folder.Write("seed.cs", TargetSeed.For(new(["name", "text"], ["sales"])).Code);
        var run = await Tool.RunAsync(
            "evolve", "--seed", seed, "--datasets", folder["shop"], "--fields", "name,text", "--attributes", "sales",
            "--language", "german", "--steps", "2", "--out", folder["run"]);
        Assert.True(run.Status == 0, run.Error);

        var check = (await ShipAsync(folder["run/best.cs"], "--verify", url, "--json")).Json["verified"][0];

        Assert.InRange((double)check["rankevolve"]["recall@100"], 0.5, 0.9);
        Assert.Equal(check["rankevolve"].ToJsonString(), check["opensearch"].ToJsonString());
        Assert.Contains("light_german", File.ReadAllText(folder["out/index.json"]));
    }

    [Fact]
    public async Task A_dump_of_hits_ships_by_its_own_names_with_booleans_and_dates_as_such()
    {
        var url = RealOpenSearch.Url;
        folder.Write("dump/documents.jsonl", string.Join('\n', Enumerable.Range(1, 9).Select(i => new JsonObject
        {
            ["_id"] = $"a{i}",
            ["_source"] = new JsonObject { ["name"] = "mug", ["stocked"] = i % 2 == 0, ["made"] = $"2024-0{i}-01" },
        }.ToJsonString())));
        folder.Write("dump/judgments.csv", "query,doc_id,grade\nmug,a8,1\nmugs,a6,1");
        var seed = TargetSeed.For(new(["_source.name"], ["_source.stocked", "_source.made"])).Code;
        var ranker = folder.Write("mine.cs", seed.Replace("Prior = 0f", "Prior = 1f"));

        var shipped = await ShipAsync(
            ranker, "--datasets", folder["dump"], "--fields", "_source.name",
            "--attributes", "_source.stocked,_source.made", "--verify", url, "--json");

        var fields = JsonNode.Parse(File.ReadAllText(folder["out/index.json"]))["mappings"]["properties"];
        string[] names = ["name", "stocked", "made"];
        Assert.Equal(["text", "boolean", "date"], names.Select(name => (string)fields[name]["type"]));
        Assert.Equal((1 + 1 / Math.Log2(3)) / 2, (double)shipped.Json["verified"][0]["opensearch"]["ndcg@10"], 1e-9);
    }

    [Fact]
    public async Task A_serverless_server_can_verify()
    {
        RealOpenSearch.Connect().Dispose();
        await using var server = await MockServer.StartAsync(context =>
            Regex.IsMatch(context.Request.Path, "^/$|_scripts|_refresh|template")
                ? MockServer.RefuseAsync(context, 404)
                : MockServer.ForwardAsync(context));

        var result = await VerifyAsync(server.Url);

        Assert.True(result.Status == 0, result.Error);
        Assert.DoesNotContain("differs", result.Error);
    }

    [Fact]
    public async Task A_request_of_the_users_own_is_not_written_over()
    {
        folder.Write("out/request.json", "mine");

        Assert.Equal(2, (await ShipAsync("bm25")).Status);
        Assert.Equal("mine", File.ReadAllText(folder["out/request.json"]));
    }

    [Fact]
    public async Task A_failed_bulk_item_is_named_and_only_what_was_made_is_deleted()
    {
        await using var server = await MockServer.StartAsync(context => context.Response.WriteAsync("""
            {"version": {"number": "3"}, "errors": true,
             "items": [{"index": {"_id": "a7", "error": {"reason": "blocked", "caused_by": {"reason": "disk full"}}}}]}
            """));

        var result = await VerifyAsync(server.Url);

        Assert.Equal(1, result.Status);
        Assert.Contains("refused the document \"a7\": blocked: disk full", result.Error);
        Assert.Matches("/rankevolve-verify-[0-9a-f]{32}$", Assert.Single(server.Paths("PUT")));
        Assert.Equal(server.Paths("PUT"), server.Paths("DELETE"));
    }

    [Fact]
    public async Task A_login_comes_from_the_environment_and_a_refused_one_is_not_repeated()
    {
        await using var server = await MockServer.StartAsync(context => MockServer.RefuseAsync(context, 401));

        var result = await VerifyAsync(
            server.Url, new() { ["OPENSEARCH_USER"] = "Aladdin", ["OPENSEARCH_PASSWORD"] = "open sesame" });

        Assert.Equal([("GET", "/", "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==")], server.Requests);
        Assert.Equal(1, result.Status);
        Assert.Contains("refused the login", result.Error);
        Assert.DoesNotContain("sesame", result.Error);
    }

    [Fact]
    public async Task A_server_that_is_not_there_or_is_no_search_engine_is_a_clear_error()
    {
        using var deaf = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        deaf.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        await using var other = await MockServer.StartAsync(context => context.Response.WriteAsync("<html>"));

        Assert.Contains("cannot be reached", (await VerifyAsync($"http://{deaf.LocalEndPoint}")).Error);
        Assert.Contains("not as OpenSearch does", (await VerifyAsync(other.Url)).Error);
    }

    Task<ToolResult> ShipAsync(string ranker, params string[] more) =>
        Tool.RunAsync(["ship", ranker, "--target", "opensearch", "--out", folder["out"], .. more]);

    Task<ToolResult> VerifyAsync(string url, Dictionary<string, string> environment = null) =>
        Tool.FinishAsync(Tool.Start(
            ["ship", "bm25", "--out", folder["out"], "--verify", url, "--datasets", folder["shop"]], environment));
}
