using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Targets;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Tests.Targets;

/// <summary>An awkward index: nested objects, three shards, ids that the server chose, and dates as numbers.</summary>
public sealed class ImportTests : IDisposable
{
    const int Products = 1200;

    const string Mapping = """
        {
          "settings": { "number_of_shards": 3, "number_of_replicas": 0 },
          "mappings": { "properties": {
            "code": { "type": "keyword" },
            "shop": { "type": "keyword" },
            "added": { "type": "date", "format": "epoch_second" },
            "info": { "properties": { "name": { "type": "text", "analyzer": "german" } } },
            "variants": { "type": "nested", "properties": { "colour": { "type": "text" } } } } }
        }
        """;

    const string Filtered = """
        POST products/_search
        { "query": { "bool": {
          // Either will do.
          "must": { "bool": { "should": [
            { "match": { "info.name": { "query": "{{ query }}", "operator": "and" } } },
            { "nested": {
              "path": "variants", "inner_hits": {}, "query": { "match": { "variants.colour": "{{query}}" } } } }
          ] } },
          "filter": { "term": { "shop": "north" } } } },
          "aggs": { "shops": { "terms": { "field": "shop" }, "aggs": { "best": { "top_hits": { "size": 1 } } } } } }
        """;

    static readonly string[] Things = ["Tassen", "Lampen", "Tische", "Stühle", "Teller"], Colours = ["rot", "blau"];

    readonly TempFolder folder = new();

    public ImportTests()
    {
        string[] queries = [.. Things, "rot", "Tassen Unikat"];
        var rows = queries.SelectMany((query, at) =>
            Enumerable.Range(0, 20).Select(i => $"{query},c{10 * i + at % Things.Length},1"));
        folder.Write("ratings.csv", string.Join('\n', rows.Prepend("query,product,grade")));
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("""{"query": {"match": {"a": "{{query}}"}}, "sort": [{"price": "asc"}, "_score"]}""", "price")]
    [InlineData("""{"query": {"match": {"a": "{{query}}"}}, "sort": {"_score": {"order": "asc"}}}""", "_score")]
    [InlineData("""{"query": {"match": {"a": "{{query}}"}}, "sort": {"price": "asc", "_score": "desc"}}""", "price")]
    [InlineData("GET a/_search?routing=b\n{\"query\": {\"match\": {\"a\": \"{{query}}\"}}}", "line 1")]
    [InlineData("""{"query": {"match": {"a": "{{query}}"}}, "min_score": 2}""", "min_score")]
    [InlineData("""{"query": {"match": {"a": "{{query}}"}}, "collapse": {"field": "b"}}""", "collapse")]
    [InlineData("""{"query": {"hybrid": {"queries": [{"match": {"a": "{{query}}"}}]}}}""", "hybrid")]
    [InlineData("""{"query": {"match": {"a": "{{query}}"}}, "size": {{size}}}""", "{{size}}")]
    [InlineData("""{"query": {"match": {"a": "mug"}}}""", "{{query}}")]
    [InlineData("{\n\"query\": {\"match\" {}}}", "line 2")]
    public async Task A_request_that_cannot_be_reordered_is_refused_before_the_server_is_asked(string body, string why)
    {
        await using var server = await MockServer.StartAsync(context => MockServer.RefuseAsync(context, 500));

        var result = await ImportAsync($"{server.Url}/products", body);

        Assert.Equal(2, result.Status);
        Assert.Contains(why, result.Error);
        Assert.Empty(server.Requests);
    }

    [Fact]
    public async Task It_only_reads_and_survives_a_busy_server_and_a_lost_page()
    {
        using var server = RealOpenSearch.Connect();
        await using var live = await LiveAsync(server);
        var pages = 0;
        await using var proxy = await MockServer.StartAsync(async context =>
        {
            var page = context.Request is { Method: "POST", Path.Value: "/_search/scroll" } ? ++pages : 0;
            if (page == 2)
                await MockServer.AskOpenSearchAsync(context);
            await (page is 1 or 2 ? MockServer.RefuseAsync(context, 503) : MockServer.ForwardAsync(context));
        });

        var result = (await ImportAsync($"{proxy.Url}/{live.Name}", Filtered)).Json;

        Assert.Equal(Products, (int)result["documents"]);
        Assert.Equal("code", (string)result["id"]);
        Assert.Equal(["info.name", "variants.colour"], result["fields"].Items().Select(name => $"{name}"));
        Assert.Equal("added", $"{Assert.Single(result["attributes"].Items())}");
        Assert.Equal("german", (string)result["language"]);
        Assert.Empty(proxy.Paths("PUT"));
        Assert.All([.. proxy.Paths("POST"), .. proxy.Paths("DELETE")], path => Assert.Contains("/_search", path));
    }

    [Fact]
    public async Task A_failure_half_way_leaves_nothing()
    {
        using var server = RealOpenSearch.Connect();
        await using var live = await LiveAsync(server);
        await using var proxy = await MockServer.StartAsync(context => context.Request.Path == "/_search/scroll"
            ? MockServer.RefuseAsync(context, StatusCodes.Status403Forbidden)
            : MockServer.ForwardAsync(context));

        var result = await ImportAsync($"{proxy.Url}/{live.Name}", Filtered);

        Assert.Equal(1, result.Status);
        Assert.Empty(Directory.GetDirectories(folder.Path));
    }

    [Fact]
    public async Task Judgments_of_another_index_are_refused()
    {
        using var server = RealOpenSearch.Connect();
        await using var live = await LiveAsync(server);
        folder.Write("ratings.csv", "query,doc_id,grade\nTassen,X-1,1\nLampen,X-2,1");

        var result = await ImportAsync($"{RealOpenSearch.Url}/{live.Name}", Filtered);

        Assert.Equal(2, result.Status);
        Assert.Contains("X-1", result.Error);
    }

    [Theory]
    [InlineData(Filtered)]
    [InlineData("""{"query": {"simple_query_string": {"query": "{{query}}", "default_operator": "and"}}}""")]
    public async Task New_fields_change_the_order_and_no_total(string request)
    {
        using var server = RealOpenSearch.Connect();
        await using var live = await LiveAsync(server);
        _ = (await ImportAsync($"{RealOpenSearch.Url}/{live.Name}", request)).Json;

        var check = await ShipAsync(ProductionSeed.With(RankerSource.Resolve("rankevolve-2-opensearch"), default).Code);

        Assert.All(check.At("site", "changed").Members(), kind => Assert.Empty(kind.Value.Items()));
        Assert.True((long)check.At("site", "cost", "bytes_after") > (long)check.At("site", "cost", "bytes_before"));

        // Its grams would match this, if a search of all fields reached them.
        await using var shipped = new TrialIndex(server, Assert.Fail);
        await shipped.FillAsync(Shipped("index.json"), Documents(), default);
        Assert.Empty(await shipped.Index.RankAsync(new(Shipped("request.json")), "ass", 10, default));
    }

    [Fact]
    public async Task A_prior_alone_needs_no_reindexing_and_the_wider_request_keeps_the_filter()
    {
        using var server = RealOpenSearch.Connect();
        await using var live = await LiveAsync(server);
        _ = (await ImportAsync($"{RealOpenSearch.Url}/{live.Name}", Filtered)).Json;
        var ranker = ProductionSeed.For(Target.Opensearch).Code
            .Replace("readonly IndexedChannel words;", "readonly AttributeValues added;")
            .Replace("words = corpus.Words.Indexed();", "added = corpus.Attribute(\"added\");")
            .Replace("ProductionWeight);", "3); scores.Rescore((doc, own) => own + (added[doc] ?? 0) - added.Min);");

        var check = await ShipAsync(ranker);

        Assert.Equal((double)check.At("rankevolve", "fitness"), (double)check.At("opensearch", "fitness"), 1e-6);
        Assert.NotEqual((double)check.At("site", "production", "fitness"), (double)check.At("opensearch", "fitness"));
        Assert.DoesNotContain("_reindex", File.ReadAllText(folder["out/USAGE.md"]));

        var index = live.Index with { IdField = "code" };
        var first = await index.RankAsync(new(Shipped("request.json")), "Tassen Unikat", 2000, default);
        var more = await index.RankAsync(new(Shipped("wider-request.json")), "Tassen Unikat", 2000, default);
        var northernCups = Enumerable.Range(0, Products).Where(i => i % 5 == 0 && i % 3 > 0).Select(i => $"c{i}");
        Assert.Equal("c10", Assert.Single(first).Id);
        Assert.Equal(northernCups.Order(), first.Concat(more).Select(hit => hit.Id).Order());
    }

    [Theory]
    [InlineData(true, """
        {"bool": {"should": [
          {"bool": {"must": {"match": {"info.name": "{{query}}"}}, "filter": {"term": {"shop": "north"}}}},
          {"term": {"code": "{{query}}"}}]}}
        """)]
    [InlineData(true, """
        {"bool": {"must": {"match": {"info.name": "{{query}}"}},
          "should": [{"term": {"shop": "north"}}, {"term": {"shop": "east"}}], "minimum_should_match": 1}}
        """)]
    [InlineData(true, """
        {"function_score": {"query": {"bool": {
          "must": {"match": {"info.name": "{{query}}"}}, "must_not": {"term": {"shop": "south"}}}}}}
        """)]
    [InlineData(false, """{"query_string": {"query": "({{query}}) AND shop:north", "default_field": "info.name"}}""")]
    public async Task The_wider_request_never_shows_what_a_filter_hides(bool findsMore, string query)
    {
        using var server = RealOpenSearch.Connect();
        await using var live = await LiveAsync(server);
        var site = SiteRequest.Read(folder.Write("request.json", $"{{\"query\": {query}}}"), Assert.Fail);
        var wider = WiderQuery.Of(site, new(JsonNode.Parse(Mapping).AsObject()));

        var hits = await (live.Index with { IdField = "shop" }).RankAsync(wider, "Lumpen", 2000, default);

        Assert.Equal(findsMore ? ["north"] : [], hits.Select(hit => hit.Id).Distinct());
    }

    [Fact]
    public async Task Fields_and_attributes_that_the_mapping_does_not_have_are_refused()
    {
        using var server = RealOpenSearch.Connect();
        await using var live = await LiveAsync(server);
        var url = $"{RealOpenSearch.Url}/{live.Name}";

        Assert.Equal(2, (await ImportAsync(url, Filtered, "--fields", "info.name,info.nam")).Status);
        Assert.Equal(2, (await ImportAsync(url, Filtered, "--attributes", "shop")).Status);
    }

    [Fact]
    public void A_child_may_not_stop_the_request_from_deciding_what_matches()
    {
        var plain = RankerSource.Resolve("bm25-opensearch");
        var seed = ProductionSeed.With(plain, Target.Opensearch).Code;

        Assert.Null(SeedLimits.Violation(seed, seed));
        Assert.NotNull(SeedLimits.Violation(seed, plain.Code));
        Assert.NotNull(SeedLimits.Violation(plain.Code, seed));
        Assert.NotNull(SeedLimits.Violation(seed, seed.Replace("ProductionWeight = 1f", "ProductionWeight = -1f")));
    }

    [Fact]
    public void Only_a_signals_documents_are_reranked_unless_it_was_not_given()
    {
        var seed = ProductionSeed.With(RankerSource.Resolve("bm25-opensearch"), Target.Opensearch);
        var compiled = RankerCompiler.Compile(seed.Code);
        using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);
        var index = SearchIndex.Build([new("a", "mug"), new("b", "mug mug"), new("c", "cup"), new("d", "mug")]);
        var searcher = index.Use(ranker.Create);

        Assert.Equal(["c", "a"], Found([new("c", 5), new("a", 1)]));
        Assert.Equal(["a", "d"], Found([new("a", 2e-20f), new("d", 1e-20f)]));
        Assert.Empty(Found([]));
        Assert.Equal(["b", "d", "a"], searcher.Search("mug").Select(hit => hit.Id));

        IEnumerable<string> Found(Hit[] listed)
        {
            var signals = new Dictionary<string, IReadOnlyList<Hit>> { [Production.Signal] = listed };
            return searcher.SearchWith(new SearchQuery("mug") { Signals = signals }).Select(hit => hit.Id);
        }
    }

    static IEnumerable<StoredDocument> Documents() => Enumerable.Range(0, Products).Select(i => new StoredDocument(
        $"auto-{Products - i}",
        $$"""
        {"code": "c{{i}}", "shop": "{{(i % 3 > 0 ? "north" : "south")}}", "added": {{1_700_000_000 + 86_400 * i}},
         "info": {"name": "Die {{Things[i % 5]}} {{(i == 10 ? "Unikat" : "")}}"},
         "variants": [{"colour": "{{Colours[i % 2]}}"}, {"colour": "grau"}]}
        """.ReplaceLineEndings(" ")));

    static async Task<TrialIndex> LiveAsync(OpenSearchServer server)
    {
        var live = new TrialIndex(server, Assert.Fail);
        await live.FillAsync(JsonNode.Parse(Mapping).AsObject(), Documents(), default);
        return live;
    }

    JsonObject Shipped(string name) => JsonNode.Parse(File.ReadAllText(folder[$"out/{name}"])).AsObject();

    Task<ToolResult> ImportAsync(string url, string request, params string[] flags) => Tool.RunAsync(
    [
        "import", url, "--request", folder.Write("request.json", request), "--judgments", folder["ratings.csv"],
        "--out", folder["site"], "--json", .. flags,
    ]);

    async Task<JsonNode> ShipAsync(string ranker)
    {
        var shipped = await Tool.RunAsync(
            "ship", folder.Write("mine.cs", ranker), "--config", folder["site/run.yaml"], "--out", folder["out"],
            "--verify", RealOpenSearch.Url, "--json");
        return shipped.Json["verified"][0];
    }
}
