using RankEvolve.Data.Catalog;
using RankEvolve.Data.Vectors;
using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Embeddings;

namespace RankEvolve.Tests.Vectors;

public sealed class ServerEmbedderTests : IDisposable
{
    const string Key = "sk-not-a-real-key";

    static readonly string[] Texts = [.. Enumerable.Range(1, 100).Select(length => new string('a', length) + "b")];

    readonly TempFolder folder = new();
    readonly List<string> said = [];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("openai/small", "", Key)]
    [InlineData("openai/small", "/embeddings", Key)]
    [InlineData("ollama/small", "", null)]
    public async Task Each_text_gets_its_own_vector_in_requests_that_any_server_takes(
        string model, string route, string? key)
    {
        using var server = new ModelServer(EmbeddingServer.Answer);

        var vectors = await Create(model, server.BaseUrl + route).EmbedAsync(Texts, default);

        Assert.Equal(Texts.Select(EmbeddingServer.Letters), vectors);
        Assert.All(server.Calls, call => Assert.Equal(("small", key), ((string)call.Body["model"], call.Key)));
        Assert.All(server.Calls, call => Assert.InRange(call.Texts().Length, 1, 32));
    }

    [Fact]
    public async Task A_server_that_takes_less_gets_smaller_requests_and_shorter_texts()
    {
        using var server = new ModelServer(call => call.Texts() switch
        {
            { Length: > 5 } => ModelAnswer.Raw("""{"error":"batch size 32 > maximum allowed batch size 5"}""", 422),
            var texts when texts.Any(text => text.Length > 200) =>
                ModelAnswer.Raw("""{"error":"`inputs` must have less than 512 tokens"}""", 413),
            _ => EmbeddingServer.Answer(call),
        });

        var vectors = await Create("openai/x", server.BaseUrl).EmbedAsync([new string('c', 900), .. Texts], default);

        Assert.Equal(Texts.Select(EmbeddingServer.Letters), vectors[1..]);
        Assert.InRange(vectors[0][2], 100, 200);
        Assert.InRange(server.Calls.Count(call => call.Texts().Length > 5), 1, 4);
        Assert.Contains("ccc", Assert.Single(said));
    }

    [Fact]
    public async Task A_busy_server_is_asked_again()
    {
        using var server = new ModelServer(call =>
            call.Number < 3 ? ModelAnswer.Raw("""{"error":"slow down"}""", 429) : EmbeddingServer.Answer(call));

        var vectors = await Create("openai/x", server.BaseUrl).EmbedAsync(["ab"], default);

        Assert.Equal([EmbeddingServer.Letters("ab")], vectors);
    }

    [Theory]
    [InlineData(401, $$"""{"error":"{{Key}} is wrong"}""")]
    [InlineData(404, """{"error":"model not found"}""")]
    [InlineData(200, "<html>")]
    [InlineData(200, """{"data":[]}""")]
    [InlineData(200, """{"data":[{"embedding":[[1,2]]}]}""")]
    public async Task An_answer_without_the_vectors_is_an_error_that_keeps_the_key_secret(int status, string body)
    {
        using var server = new ModelServer(ModelAnswer.Raw(body, status));

        var error = await Assert.ThrowsAsync<InputException>(
            () => Create("openai/x", server.BaseUrl).EmbedAsync(["a"], default));

        Assert.DoesNotContain(Key, error.Message);
        Assert.Single(server.Calls);
    }

    [Fact]
    public async Task After_a_failure_and_a_torn_write_only_the_lacking_texts_are_sent()
    {
        using var server = new ModelServer(call =>
            call.Number == 3 ? ModelAnswer.Raw("""{"error":"no"}""", 401) : EmbeddingServer.Answer(call));
        await Assert.ThrowsAsync<InputException>(() => FillAsync(Texts));
        var log = Directory.GetFiles(folder.Path).Single();
        File.WriteAllBytes(log, File.ReadAllBytes(log)[..^5]);

        var vectors = await FillAsync([.. Texts, "", "new", "new"]);

        Assert.Equal([.. Texts[63..], "new"], server.Calls.Skip(3).SelectMany(call => call.Texts()));
        Assert.Equal(Texts.Concat(["", "new", "new"]).Select(EmbeddingServer.Letters), vectors);
        Assert.Equal(2, said.Count(note => note.Contains("tokens")));

        async Task<List<float[]>> FillAsync(string[] texts)
        {
            var cache = await EmbeddingCache.OpenAsync(folder.Path, "openai/x", default);
            using var embedding = new Embedding(Create("openai/x", server.BaseUrl), cache, said.Add, _ => { });
            await embedding.FillAsync("texts", texts, default);
            return [.. texts.Select(embedding.VectorOf)];
        }
    }

    IEmbedder Create(string model, string url) =>
        new Embedders(new Downloader(folder.Path, folder.Path), new ApiKeys(_ => Key), 1, said.Add)
        {
            Patience = new() { RetrySeconds = 0.01 },
        }.Create(model, url);
}
