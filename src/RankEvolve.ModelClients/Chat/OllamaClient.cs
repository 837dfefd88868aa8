using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.AI;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.ModelClients.Chat;

/// <summary>
/// Ollama's own chat API, which alone lets a call set the size of the context and forbid cutting the prompt to it.
/// </summary>
sealed class OllamaClient(HttpClient http, Uri address, string model) : IChatClient
{
    // Each new size makes Ollama load the model again, so the context grows in long strides and never shrinks.
    const int Stride = 8192;

    readonly Lock gate = new();
    long context;

    public async Task<ChatResponse> GetResponseAsync(
        IEnumerable<ChatMessage> messages, ChatOptions? options = null, CancellationToken cancellationToken = default)
    {
        var text = string.Concat(messages.Select(message => message.Text));
        var reply = options?.MaxOutputTokens ?? Stride;
        var size = Grow(Prompt.EstimateTokens(text) + reply);
        try
        {
            return await SendAsync(Body(messages, options, size), cancellationToken);
        }
        catch (ServerFault fault) when (fault.ExceedsContext)
        {
            // The estimate is low for some scripts, but no token is shorter than a byte.
            var most = Grow(Encoding.UTF8.GetByteCount(text) + reply);
            if (most == size)
                throw;
            return await SendAsync(Body(messages, options, most), cancellationToken);
        }
    }

    public IAsyncEnumerable<ChatResponseUpdate> GetStreamingResponseAsync(
        IEnumerable<ChatMessage> messages, ChatOptions? options = null,
        CancellationToken cancellationToken = default) => throw new NotSupportedException();

    public object? GetService(Type serviceType, object? serviceKey = null) => null;

    public void Dispose() => http.Dispose();

    long Grow(long tokens)
    {
        lock (gate)
            return context = Math.Max(context, (tokens / Stride + 1) * Stride);
    }

    JsonObject Body(IEnumerable<ChatMessage> messages, ChatOptions? options, long size)
    {
        var settings = new JsonObject { ["num_ctx"] = size };
        var body = new JsonObject
        {
            ["model"] = model,
            ["messages"] = new JsonArray(
                [.. messages.Select(one => new JsonObject { ["role"] = one.Role.Value, ["content"] = one.Text })]),
            ["stream"] = false,
            ["truncate"] = false,
            ["shift"] = false,
            ["options"] = settings,
        };
        if (options?.MaxOutputTokens is { } limit)
            settings["num_predict"] = limit;
        if (options?.Temperature is { } temperature)
            settings["temperature"] = temperature;
        if (options?.Reasoning?.Effort is { } effort)
        {
            body["think"] = effort switch
            {
                ReasoningEffort.None => false,
                ReasoningEffort.Low => "low",
                ReasoningEffort.Medium => "medium",
                _ => "high",
            };
        }
        return body;
    }

    async Task<ChatResponse> SendAsync(JsonObject body, CancellationToken cancellation)
    {
        using var content = new StringContent(body.ToJsonString(), Encoding.UTF8, "application/json");
        using var response = await http.PostAsync(address, content, cancellation);
        var answer = JsonNode.Parse(await response.Content.ReadAsStringAsync(cancellation))!;
        if (answer["choices"] is not null)
            throw new ServerFault(404, "every route here speaks OpenAI's API", body: "", retryAfter: null);
        var message = answer["message"] ?? throw new InvalidDataException("the answer holds no message");
        return new ChatResponse(new ChatMessage(ChatRole.Assistant, (string?)message["content"]))
        {
            FinishReason = (string?)answer["done_reason"] == "length" ? ChatFinishReason.Length : ChatFinishReason.Stop,
            Usage = new()
            {
                InputTokenCount = (long?)answer["prompt_eval_count"],
                OutputTokenCount = (long?)answer["eval_count"],
            },
        };
    }
}
