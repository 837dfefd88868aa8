using RankEvolve.Data.Vectors;

namespace RankEvolve.ModelClients.Embeddings;

/// <summary>Embeds in this process, through ONNX Runtime.</summary>
/// <param name="name">The model's.</param>
/// <param name="fetch">Finds its files, or downloads them.</param>
/// <param name="threads">How many texts are embedded side by side.</param>
sealed class OnnxEmbedder(string name, Func<CancellationToken, Task<OnnxExport>> fetch, int threads) : IEmbedder
{
    readonly SemaphoreSlim loading = new(1);
    OnnxModel? model;

    public string Model => name;

    public int BatchSize => 32 * threads;

    public string Cost(long texts, long characters) => "It runs on this machine, and costs only time.";

    public async Task<float[][]> EmbedAsync(IReadOnlyList<string> texts, CancellationToken cancellation)
    {
        var loaded = await LoadAsync(cancellation);
        var vectors = new float[texts.Count][];
        Threads.OverRanges(threads, texts.Count, size: 1, (at, _) => vectors[at] = loaded.Embed(texts[at]));
        return vectors;
    }

    public void Dispose()
    {
        model?.Dispose();
        loading.Dispose();
    }

    async Task<OnnxModel> LoadAsync(CancellationToken cancellation)
    {
        await loading.WaitAsync(cancellation);
        try
        {
            return model ??= new OnnxModel(await fetch(cancellation));
        }
        finally
        {
            loading.Release();
        }
    }
}
