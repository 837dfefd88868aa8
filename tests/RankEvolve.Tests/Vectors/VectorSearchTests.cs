using System.Net.Http.Json;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Tests.Serving;

namespace RankEvolve.Tests.Vectors;

/// <summary>Rankers that read vectors and signals, in <c>search</c>, <c>serve</c> and the library.</summary>
public sealed class VectorSearchTests : IDisposable
{
    readonly Topics topics = new();

    public void Dispose() => topics.Dispose();

    [Fact]
    public async Task Search_and_serve_embed_the_query_and_a_failing_model_is_a_bad_gateway()
    {
        using var server = new ModelServer(call =>
            call.Texts() is ["fail"] ? ModelAnswer.Raw("{}") : EmbeddingServer.Answer(call));
        var corpus = topics.Write("few.csv", "id,text", "a,lamp", "b,silent", "c,mug");
        string[] flags = ["--ranker", "dense", "--embed", "openai/letters", "--embed-url", server.BaseUrl];
        await using var served = new Served { Arguments = [corpus, .. flags] };
        await served.InitializeAsync();

        var printed = await Tool.RunAsync(["search", corpus, "listen", "--json", .. flags]);
        var answer = JsonNode.Parse(await served.Client.GetStringAsync("/search?q=listen"));
        using var failed = await served.Client.GetAsync("/search?q=fail");

        Assert.Equal(["b", "a", "c"], Ids(answer));
        Assert.True(JsonNode.DeepEquals(printed.Json, answer));
        Assert.Equal(502, (int)failed.StatusCode);
    }

    [Fact]
    public async Task A_request_brings_its_own_vector_or_signal()
    {
        var contrary = topics.Write("contrary.cs", HybridTests.Contrary);
        await using var served = new Served
        {
            Arguments = [topics.Data, "--vectors", topics.Vectors, "--ranker", "dense", "--ranker", contrary],
        };
        await served.InitializeAsync();
        object[] today = [new { id = "d1", score = 9 }, new { id = "gone", score = 5 }, new { id = "d2", score = 1 }];

        var byVector = await AskAsync("dense", new { text = "x", vector = topics.DocumentVectors[42] });
        var bySignal = await AskAsync("contrary", new { text = "x", signals = new { today } });

        Assert.Equal("d42", Ids(byVector.Answer["results"][0])[0]);
        Assert.Equal(["d2", "d1"], Ids(bySignal.Answer["results"][0]));
        Assert.Equal(400, (await AskAsync("dense", new { text = "x", vector = new float[3] })).Status);
        Assert.Equal(400, (await AskAsync("dense", new { text = "x", vector = new float[Topics.Dimensions] })).Status);
        Assert.Equal(400, (await AskAsync("dense", new { text = "x", signals = new { today = 3 } })).Status);

        async Task<(int Status, JsonNode Answer)> AskAsync(string ranker, object query)
        {
            var batch = new { ranker, queries = new[] { query } };
            using var response = await served.Client.PostAsJsonAsync("/search", batch);
            return ((int)response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync()));
        }
    }

    [Fact]
    public async Task Search_takes_a_signal_from_a_run_of_one_query()
    {
        var contrary = topics.Write("contrary.cs", HybridTests.Contrary);
        var today = topics.Write("today.run", "1 Q0 d1 1 9 x", "1 Q0 d2 2 1 x");

        var run = await Tool.RunAsync(
            "search", topics.Data, "anything", "--ranker", contrary, "--signal", $"today={today}", "--json");

        Assert.Equal(["d2", "d1"], Ids(run.Json));
    }

    [Theory]
    [InlineData("mine", Topics.Dimensions, true)]
    [InlineData("other", Topics.Dimensions, false)]
    [InlineData("mine", 384, false)]
    public void The_library_searches_by_the_vectors_that_a_ranker_was_evolved_with(string model, int length, bool runs)
    {
        var code = RankerSource.Resolve("dense").Code
            .Replace("public sealed", $"[EvolvedWith(\"{model}\", {length})]\npublic sealed");
        var compiled = RankerCompiler.Compile(code);
        using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);
        var words = Samples.Index(Topics.Documents);
        using var vectors = VectorIndex.Build(topics["v"], words, Samples.WithIds(topics.DocumentVectors), "mine");
        var query = new SearchQuery("") { Vector = topics.DocumentVectors[42] };

        if (runs)
            Assert.Equal("42", words.With(vectors).Use(ranker.Create).SearchWith(query, top: 1)[0].Id);
        else
            Assert.Throws<ArgumentException>(() => words.With(vectors).Use(ranker.Create));
    }

    static string[] Ids(JsonNode result) => [.. result["hits"].AsArray().Select(hit => (string)hit["id"])];
}
