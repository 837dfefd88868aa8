using System.Net.Http.Headers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Chat;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Embeddings;

/// <summary>One request to OpenAI's /v1/embeddings, which many servers imitate, or to Ollama's /api/embed.</summary>
sealed class EmbeddingRoute(Endpoint endpoint, ApiKeys keys, TimeSpan timeout) : IDisposable
{
    readonly HttpClient http = new(new FaultHandler(endpoint)) { Timeout = timeout };

    public Uri Address { get; } = endpoint.Model.Provider == Provider.Ollama
        ? new Uri(endpoint.Address, "api/embed")
        : new Uri($"{endpoint.Address.AbsoluteUri.TrimEnd('/')}/embeddings");

    /// <exception cref="ServerFault">The server refused.</exception>
    /// <exception cref="InvalidDataException">Its answer is not one vector for each text.</exception>
    public async Task<float[][]> PostAsync(IReadOnlyList<string> texts, CancellationToken cancellation)
    {
        var body = JsonSerializer.Serialize(new { model = endpoint.Model.Id, input = texts });
        using var request = new HttpRequestMessage(HttpMethod.Post, Address);
        request.Content = new StringContent(body, Encoding.UTF8, "application/json");
        if (Key() is { } key)
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", key);

        using var response = await http.SendAsync(request, cancellation);
        var vectors = Read(JsonNode.Parse(await response.Content.ReadAsStringAsync(cancellation))!);
        return vectors.Length == texts.Count
            ? vectors
            : throw new InvalidDataException($"it gave {vectors.Length} vectors for {texts.Count} texts");
    }

    public void Dispose() => http.Dispose();

    static float[][] Read(JsonNode answer)
    {
        try
        {
            // OpenAI's form numbers the vectors, and some servers give them out of order.
            var vectors = answer["embeddings"]?.AsArray()
                ?? answer["data"]?.AsArray().OrderBy(one => (int?)one?["index"]).Select(one => one?["embedding"])
                ?? [];
            return [.. vectors.Select(Vector)];
        }
        catch (Exception error) when (error is InvalidOperationException or FormatException)
        {
            throw new InvalidDataException("its answer does not hold one list of numbers for each text", error);
        }
    }

    static float[] Vector(JsonNode? vector) => vector is JsonArray numbers
        ? [.. numbers.Select(number => (float?)number ?? float.NaN)]
        : MemoryMarshal.Cast<byte, float>(Convert.FromBase64String((string?)vector ?? "").AsSpan()).ToArray();

    string? Key()
    {
        var key = keys.For(endpoint.Model.Provider);
        return key is null && endpoint.IsDefault && ApiKeys.Variable(endpoint.Model.Provider) is { } variable
            ? throw new InputException(
                $"{endpoint.Model.Id} needs a key, and {variable} is not set. Set it, or use --embed minilm.")
            : key;
    }
}
