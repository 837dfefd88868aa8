using System.Text.Json.Nodes;
using RankEvolve.Data.Catalog;
using RankEvolve.Data.Formats;
using RankEvolve.Data.Vectors;
using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Embeddings;

namespace RankEvolve.Tests.Vectors;

public sealed class OnnxTests(ITestOutputHelper output) : IDisposable
{
    readonly TempFolder folder = new();

    static string Vocabulary => Path.Combine(RealModel.Folder, "vocab.txt");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("scifact", "corpus", "scifact/corpus.jsonl")]
    [InlineData("scifact", "queries", "scifact/queries.jsonl")]
    [InlineData("cosqa", "corpus", "suite/cosqa/corpus.jsonl.gz")]
    [InlineData("checkthat", "queries", "suite/checkthat/queries.jsonl.gz")]
    [InlineData("fetaqa", "queries", "suite/fetaqa/queries.jsonl.gz")]
    public async Task MiniLM_gives_the_vectors_that_the_reference_implementation_gave(
        string collection, string kind, string texts)
    {
        const int Count = 30;
        using var lines = new StreamReader(InputFile.OnDisk(TestData.At(texts)).Open());
        var records = Enumerable.Range(0, Count).Select(_ => JsonNode.Parse(lines.ReadLine()));
        var expected = new NpyFile(InputFile.OnDisk(TestData.At("vectors", collection, $"{kind}.npy"))).Read();
        var export = MiniLM.Of(Path.Combine(RealModel.Folder, "model.onnx"), Vocabulary);
        using var embedder = new OnnxEmbedder("minilm", _ => Task.FromResult(export), threads: 2);

        var vectors = await embedder.EmbedAsync([.. records.Select(one => $"{one["title"]} {one["text"]}")], default);

        var cosines = vectors.Zip(expected, Samples.Cosine).ToList();
        output.WriteLine($"{collection} {kind}: mean {cosines.Average():F4}, lowest {cosines.Min():F4}");
        Assert.Equal(Count, cosines.Count);
        Assert.All(cosines, cosine => Assert.InRange(cosine, 0.98, 1));
    }

    [Fact]
    public void Text_is_cut_into_pieces_as_BERT_cuts_it()
    {
        var names = File.ReadAllLines(Vocabulary);

        var tokens = new WordPieces(MiniLM.Of("", Vocabulary)).Of("Café NAÏVE $5+a=b\nembeddings 中文");

        Assert.Equal(
            "[CLS] cafe naive $ 5 + a = b em ##bed ##ding ##s 中 文 [SEP]",
            string.Join(' ', tokens.Select(token => names[token])));
        Assert.Equal(128, new WordPieces(MiniLM.Of("", Vocabulary)).Of(new string('.', 999) + "\ud800").Length);
    }

    [Fact]
    public async Task An_exports_own_settings_decide_its_vectors_and_its_name()
    {
        foreach (var file in Directory.GetFiles(RealModel.Folder))
            File.CreateSymbolicLink(folder[Path.GetFileName(file)], file);
        folder.Write("1_Pooling/config.json", """{ "pooling_mode_cls_token": true }""");
        using var byMean = Create($"onnx/{RealModel.Folder}");
        using var byFirst = Create($"onnx/{folder.Path}");

        var (mean, first) = (await byMean.EmbedAsync(["a mug"], default), await byFirst.EmbedAsync(["a mug"], default));

        Assert.NotEqual(byMean.Model, byFirst.Model);
        Assert.InRange(Samples.Cosine(mean[0], first[0]), 0, 0.9);
    }

    [Fact]
    public async Task A_download_that_is_not_the_published_model_is_discarded()
    {
        folder.Write("mirror/minilm/model.onnx", "something else");
        using var embedder = Create("minilm");

        var error = await Assert.ThrowsAsync<IOException>(() => embedder.EmbedAsync(["a mug"], default));

        Assert.Contains("SHA-256", error.Message);
        Assert.Empty(Directory.GetFiles(folder["downloads/minilm"]));
    }

    [Fact]
    public async Task A_folder_that_holds_no_model_is_refused()
    {
        Assert.Throws<InputException>(() => Create($"onnx/{folder.Path}"));
        folder.Write("model.onnx", "something else");
        Assert.Throws<InputException>(() => Create($"onnx/{folder.Path}"));

        folder.Write("tokenizer.json", """{ "version": "1.0", "model": { "type": "Unigram", "vocab": [] } }""");
        Assert.Contains("tokenizer.json", await RefusalAsync());
        File.Copy(Vocabulary, folder["vocab.txt"]);
        Assert.Contains("model.onnx", await RefusalAsync());

        async Task<string> RefusalAsync()
        {
            using var embedder = Create($"onnx/{folder.Path}");
            return (await Assert.ThrowsAsync<InputException>(() => embedder.EmbedAsync(["a mug"], default))).Message;
        }
    }

    IEmbedder Create(string model) =>
        new Embedders(new Downloader(folder["downloads"], folder["mirror"]), new ApiKeys(_ => null), 1, _ => { })
            .Create(model, url: null);
}
