using RankEvolve.Data;
using RankEvolve.Data.Catalog;
using RankEvolve.Data.Vectors;
using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Chat;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Embeddings;

/// <summary>Makes the embedder that a user names.</summary>
sealed class Embedders(Downloader downloader, ApiKeys keys, int threads, Action<string> warn)
{
    /// <summary>How long, and how often, a failing server is tried again.</summary>
    public ModelSettings Patience { get; init; } = new() { TimeoutSeconds = 300, OutageSeconds = 300 };

    public static EmbedderSource ForUser(int threads, Action<string> warn, IProgress<DownloadProgress>? progress) =>
        new Embedders(Downloader.ForUser(progress), ApiKeys.OfThisProcess, threads, warn).Create;

    /// <inheritdoc cref="EmbedderSource"/>
    public IEmbedder Create(string model, string? url)
    {
        if (ModelName.TryParse(model) is { Provider: Provider.OpenAI or Provider.Ollama } served)
            return new ServerEmbedder(Endpoint.Of(served, Root(url)), keys, Patience, warn);

        var embedder = model.Split('/', 2) switch
        {
            [MiniLM.Name] => new OnnxEmbedder(MiniLM.Name, stop => MiniLM.FetchAsync(downloader, stop), threads),
            ["onnx", { Length: > 0 } folder] => OfFolder(folder),
            _ => throw new InputException(
                $"\"{model}\" is not an embedding model. Use minilm, onnx/FOLDER, ollama/NAME or openai/NAME; for any "
                + $"other server, openai/NAME with --embed-url.{Spelling.Suggest(model, [MiniLM.Name])}"),
        };
        return url is null
            ? embedder
            : throw new InputException($"{model} runs in this process and has no server. Leave out --embed-url.");
    }

    /// <summary>People paste the address with the route that the embedder adds by itself.</summary>
    static string? Root(string? url)
    {
        if (url is null)
            return null;
        if (!Uri.TryCreate(url, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
            throw new InputException("--embed-url is not an address. Write it as in http://localhost:8080/v1.");
        var path = address.GetLeftPart(UriPartial.Path).TrimEnd('/');
        string[] routes = ["/api/embeddings", "/api/embed", "/embeddings", ""];
        return path[..^routes.First(route => path.EndsWith(route, StringComparison.Ordinal)).Length] + address.Query;
    }

    OnnxEmbedder OfFolder(string folder)
    {
        var export = OnnxExport.In(folder);
        return new OnnxEmbedder($"onnx/{export.Hash()[..12]}", _ => Task.FromResult(export), threads);
    }
}
