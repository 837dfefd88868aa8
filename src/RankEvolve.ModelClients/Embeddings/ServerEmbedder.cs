using System.Text;
using System.Text.RegularExpressions;
using RankEvolve.Data.Formats;
using RankEvolve.Data.Vectors;
using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Chat;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Embeddings;

/// <summary>Embeds through a server, in requests that it is known to take, and in smaller ones if it refuses.</summary>
sealed partial class ServerEmbedder(Endpoint endpoint, ApiKeys keys, ModelSettings patience, Action<string> warn)
    : IEmbedder
{
    // OpenAI takes 8,192 tokens a text and 300,000 a request. A token has about four characters, and at least a byte.
    const int MostCharacters = 24_000, MostRequestBytes = 280_000, CharactersPerToken = 4;

    // No model's window is shorter, so a server that refuses such a text means something else.
    const int ShortestCut = 64;

    // OpenAI's list prices, in dollars for a million tokens.
    static readonly Dictionary<string, double> Prices = new()
    {
        ["text-embedding-3-small"] = 0.02,
        ["text-embedding-3-large"] = 0.13,
        ["text-embedding-ada-002"] = 0.10,
    };

    readonly EmbeddingRoute route = new(endpoint, keys, TimeSpan.FromSeconds(patience.TimeoutSeconds));
    bool hasAnswered, hasCut;

    public string Model { get; } = endpoint.Model.Provider == Provider.Ollama
        ? $"ollama/{Latest().Replace(endpoint.Model.Id, "")}"
        : $"openai/{endpoint.Model.Id}";

    /// <summary>Many local servers answer with whichever model they have, whatever it is called.</summary>
    public string Identity => endpoint.IsDefault ? Model : $"{Model} {route.Address.Authority}";

    /// <summary>Text Embeddings Inference takes 32, and is the strictest that is known.</summary>
    public int BatchSize { get; private set; } = endpoint is { IsDefault: true, Api: not Api.Ollama } ? 256 : 32;

    public string Cost(long texts, long characters)
    {
        var tokens = characters / CharactersPerToken + 1;
        var sent = $"About {tokens:N0} tokens go to {route.Address.Authority}";
        if (endpoint.Model.Provider == Provider.Ollama)
            return $"{sent}, which reads each text only as far as the model's window.";
        return endpoint.IsDefault && Prices.TryGetValue(endpoint.Model.Id, out var price)
            ? $"{sent}: about ${Math.Max(0.01, tokens * price / 1e6):N2} at the list price of ${price:N2} a million."
            : $"{sent}, at whatever price it asks.";
    }

    public async Task<float[][]> EmbedAsync(IReadOnlyList<string> texts, CancellationToken cancellation)
    {
        string[] sent = [.. texts.Select(text => Cut(text, MostCharacters))];
        if (sent.Length > 1 && (sent.Length > BatchSize || sent.Sum(Encoding.UTF8.GetByteCount) > MostRequestBytes))
            return await InHalvesAsync(sent, cancellation);
        try
        {
            return await PostPatientlyAsync(sent, cancellation);
        }
        catch (ServerFault fault) when (IsTooLarge(fault) && sent.Length > 1)
        {
            if (TooManyTexts().IsMatch(fault.Message))
                BatchSize = (sent.Length + 1) / 2;
            return await InHalvesAsync(sent, cancellation);
        }
        catch (ServerFault fault) when (IsTooLarge(fault) && sent[0].Length > ShortestCut)
        {
            return await EmbedAsync([Cut(sent[0], sent[0].Length * 2 / 3)], cancellation);
        }
        catch (Exception error) when (IsFailure(error) && !cancellation.IsCancellationRequested)
        {
            throw Failure(error);
        }
    }

    public void Dispose() => route.Dispose();

    static bool IsTooLarge(ServerFault fault) => fault.Status == 413 || fault.ExceedsContext || fault.ExceedsRateLimit
        || (fault.Status is 400 or 422 or 500 && TooLarge().IsMatch(fault.Message));

    static bool IsFailure(Exception error) =>
        error is ServerFault or HttpRequestException or IOException or InvalidDataException or TaskCanceledException;

    async Task<float[][]> InHalvesAsync(string[] texts, CancellationToken cancellation) =>
    [
        .. await EmbedAsync(texts[..(texts.Length / 2)], cancellation),
        .. await EmbedAsync(texts[(texts.Length / 2)..], cancellation),
    ];

    async Task<float[][]> PostPatientlyAsync(string[] texts, CancellationToken cancellation)
    {
        var backoff = new Backoff(patience);
        while (true)
        {
            try
            {
                var vectors = await route.PostAsync(texts, cancellation);
                hasAnswered = true;
                return vectors;
            }
            catch (Exception error)
                when (MayPass(error) && backoff.Next((error as ServerFault)?.RetryAfter) is { } wait)
            {
                if (backoff.Failures == 2)
                    warn($"{Describe(error)}. It is tried again for up to {patience.OutageSeconds:N0} s.");
                await Task.Delay(wait, cancellation);
            }
        }
    }

    // A server that has never been reached is more likely misnamed than down.
    bool MayPass(Exception error) => error is ServerFault fault
        ? fault.Passing && !IsTooLarge(fault)
        : hasAnswered && error is HttpRequestException or IOException or { InnerException: TimeoutException };

    string Cut(string text, int length)
    {
        if (text.Length <= length)
            return text;
        if (!hasCut)
            warn($"{Model} reads only the start of texts that are too long for it, such as {Place.Quote(text)}.");
        hasCut = true;
        return text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];
    }

    string Describe(Exception error)
    {
        var said = keys.Redact(error is ServerFault fault ? $"{fault.Status}, {fault.Message}" : error.Message);
        var cause = said[..Math.Min(said.Length, 300)].ReplaceLineEndings(" ").TrimEnd('.', ' ');
        return $"{Model} failed at {route.Address.Authority}{route.Address.AbsolutePath}: {cause}";
    }

    Exception Failure(Exception error) => error switch
    {
        ServerFault { Status: 401 or 403 } => new InputException(
            $"{Describe(error)}. Check {ApiKeys.Variable(endpoint.Model.Provider) ?? "that the server needs no key"}."),
        ServerFault { Passing: false, OutOfCredit: false } or InvalidDataException => new InputException(
            $"{Describe(error)}. Check --embed-url, and that the server has an embedding model of this name."),
        _ => new IOException($"{Describe(error)}. Check the server and try again. What was embedded so far is kept."),
    };

    [GeneratedRegex(
        "too (long|large|big|many)|must have less than|max(imum)?[ _].*(token|length|batch|size)|batch size|exceed",
        RegexOptions.IgnoreCase)]
    private static partial Regex TooLarge();

    [GeneratedRegex("batch size|too many inputs|array too long", RegexOptions.IgnoreCase)]
    private static partial Regex TooManyTexts();

    [GeneratedRegex(":latest$")]
    private static partial Regex Latest();
}
