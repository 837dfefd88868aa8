using RankEvolve.Data.Catalog;

namespace RankEvolve.ModelClients.Embeddings;

/// <summary>all-MiniLM-L6-v2 (Apache-2.0), as its authors publish it at one revision.</summary>
static class MiniLM
{
    public const string Name = "minilm";

    const string Revision = "https://huggingface.co/sentence-transformers/all-MiniLM-L6-v2/resolve/"
        + "1110a243fdf4706b3f48f1d95db1a4f5529b4d41/";

    static readonly RemoteFile
        Weights = File("onnx/model.onnx", "6fd5d72fe4589f189f8ebc006442dbb529bb7ce38f8082112682524616046452"),
        Vocabulary = File("vocab.txt", "07eced375cec144d27c900241f3e339478dec958f92fddbc551f295c992038a3");

    /// <summary>It was trained on texts of 128 tokens.</summary>
    public static OnnxExport Of(string weights, string vocabulary) => new(weights, vocabulary) { MostTokens = 128 };

    public static async Task<OnnxExport> FetchAsync(Downloader downloader, CancellationToken cancellation) => Of(
        await downloader.FetchAsync(Weights, cancellation), await downloader.FetchAsync(Vocabulary, cancellation));

    static RemoteFile File(string path, string sha256) => new(new Uri(Revision + path), sha256) { Folder = Name };
}
