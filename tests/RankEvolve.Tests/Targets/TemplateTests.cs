using System.Text.Json.Nodes;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Targets.OpenSearch;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Tests.Targets;

/// <summary>What a site needs of a plain bundle, on a real server.</summary>
public sealed class TemplateTests : IAsyncLifetime
{
    static readonly string Seed = RankerSource.Resolve("bm25-opensearch").Code;

    static readonly Document[] Products =
    [
        Product("a", "large coffee mug", "Norr", 10), Product("b", "mug for coffee", "Sud", 20),
        Product("c", "small mug", "Norr", 30), Product("d", "muggy weather lamp", "Sud", 40),
    ];

    OpenSearchServer server;
    TrialIndex trial;
    PlainBundle bundle;

    public ValueTask InitializeAsync() => default;

    public async ValueTask DisposeAsync()
    {
        if (trial is not null)
            await trial.DisposeAsync();
        server?.Dispose();
    }

    [Fact]
    public async Task The_template_pages_filters_counts_and_highlights()
    {
        await ShipAsync(RankerSource.Resolve("rankevolve-2-opensearch").Code);

        var all = Ids(await SearchAsync("""{"query": "mug"}"""));
        var second = await SearchAsync("""{"query": "mug", "from": 1, "size": 1}""");
        var filtered = await SearchAsync("""{"query": "mug", "filter": {"term": {"brand.keyword": "Norr"}}}""");
        var phrase = await SearchAsync("""
            {"query": "mug", "highlight": true,
             "filter": [{"match_phrase": {"name": "coffee mug"}}, {"match": {"brand": "norr"}}]}
            """);
        var facets = await SearchAsync("""{"query": "mug", "aggs": {"b": {"terms": {"field": "brand.keyword"}}}}""");

        Assert.Equal([all[1]], Ids(second));
        Assert.Equal(["a", "c"], Ids(filtered).Order());
        Assert.Equal(["a"], Ids(phrase));
        Assert.Equal("large coffee <em>mug</em>", (string)phrase["hits"]["hits"][0]["highlight"]["name"][0]);
        Assert.Equal([2, 1], facets["aggregations"]["b"]["buckets"].AsArray().Select(one => (int)one["doc_count"]));
    }

    [Theory]
    [InlineData("rankevolve-2-opensearch")]
    [InlineData("grams alone")]
    public async Task Part_of_a_word_makes_a_match_only_when_asked_to(string ranker)
    {
        await ShipAsync(ranker == "grams alone"
            ? Seed.Replace("corpus.Words", "corpus.Words.Grams(3)")
            : RankerSource.Resolve(ranker).Code);

        var whole = await SearchAsync("""{"query": "mug"}""");
        var partial = await SearchAsync("""{"query": "mug", "partial": true}""");
        var inline = await trial.Index.SearchAsync(bundle.Request.For("mug"), default);

        Assert.Equal(["a", "b", "c"], Ids(whole).Order());
        Assert.Equal(["a", "b", "c", "d"], Ids(partial).Order());
        Assert.Equal(Ids(partial).Except(["d"]), Ids(whole));
        Assert.Equal(whole["hits"].ToJsonString(), inline["hits"].ToJsonString());
    }

    [Fact]
    public async Task A_query_stays_text_in_the_template()
    {
        await ShipAsync(Seed);
        var odd = "\"}}, {\"match_all\": {}}, {{size}} {{#toJson}}query{{/toJson}} \\ \n lamp";

        Assert.Equal(["d"], Ids(await SearchAsync(new JsonObject { ["query"] = odd }.ToJsonString())));
    }

    [Theory]
    [InlineData("MathF.Log(2 + price.Max - (price[doc] ?? 0))")]
    [InlineData("MathF.Sqrt(2000 - (price[doc] ?? 0)) * MathF.Log(2 + (price[doc] ?? 0))")]
    public async Task A_later_document_is_scored_whatever_its_values(string prior)
    {
        await ShipAsync(Seed
            .Replace("readonly Impacts wordImpacts;", "readonly Impacts wordImpacts; readonly AttributeValues price;")
            .Replace("words = corpus", "price = corpus.Attribute(\"price\"); words = corpus")
            .Replace("Weight(words, term));", $"Weight(words, term)); scores.Rescore((doc, sum) => sum * {prior});"));
        foreach (var price in (string[])["41.5", "1e9", "-1.5", "-1e9", "null"])
        {
            var product = $$"""{"name": "mug", "price": {{price}}}""";
            await server.SendAsync(HttpMethod.Post, $"{trial.Name}/_doc?refresh", product, default);
        }

        var hits = await trial.Index.RankAsync(bundle.Request, "mug", 20, default);

        Assert.Equal(8, hits.Count(hit => hit.Score > 0));
    }

    static Document Product(string id, string name, string brand, double price) => new(id, "")
    {
        Fields = new OrderedDictionary<string, string> { ["name"] = name, ["brand"] = brand },
        Attributes = new Dictionary<string, double> { ["price"] = price },
    };

    static List<string> Ids(JsonNode answer) => [.. answer["hits"]["hits"].AsArray().Select(hit => (string)hit["_id"])];

    async Task ShipAsync(string code)
    {
        server = RealOpenSearch.Connect();
        bundle = new PlainBundle(RankerCompiler.Compile(code), DocumentLayout.Of(SearchIndex.Build(Products)));
        trial = new TrialIndex(server, Assert.Fail);
        await trial.FillAsync(bundle.Index, bundle.Stored(Products), default);
    }

    Task<JsonObject> SearchAsync(string parameters)
    {
        var source = (string)JsonNode.Parse(bundle.Files()["template.json"])["script"]["source"];
        var body = new JsonObject { ["source"] = source, ["params"] = JsonNode.Parse(parameters) };
        return server.SendAsync(HttpMethod.Post, $"{trial.Name}/_search/template", body.ToJsonString(), default);
    }
}
