using System.Collections.Concurrent;
using Microsoft.Extensions.AI;
using OpenAI.Chat;
using OpenAI.Responses;
using RankEvolve.ModelClients.Settings;

// OpenAI's library calls its efforts, its Responses API and its way to send a deprecated field experimental.
#pragma warning disable OPENAI001, SCME0001

namespace RankEvolve.ModelClients.Chat;

/// <summary>What one model is sent: the settings, less whatever its server has named as unsupported.</summary>
sealed class Parameters(ModelSettings settings, Endpoint endpoint, Action<string> notice)
{
    const string Temperature = "temperature";
    const string Effort = "reasoning_effort";
    const string MaxTokens = "max_tokens";
    const string MaxCompletionTokens = "max_completion_tokens";

    // For the models that cannot write as much as the default limit allows.
    const int ShortLimit = 8192;

    readonly ConcurrentDictionary<string, bool> refused = [];

    // Some compatible servers ignore the newer name in silence, while OpenAI refuses the older one aloud.
    readonly string[] limitNames =
        endpoint.IsDefault ? [MaxCompletionTokens, MaxTokens] : [MaxTokens, MaxCompletionTokens];

    bool isShort;

    string? LimitName => limitNames.FirstOrDefault(name => !refused.ContainsKey(name));

    public Sent Next(Api api)
    {
        // Anthropic's client has no temperature, and would drop it without a word.
        if (api == Api.Anthropic && settings.Temperature is not null)
            Refuse(Temperature);
        string?[] wanted =
        [
            settings.Temperature is null ? null : Temperature,
            settings.ReasoningEffort is null ? null : Effort,
            settings.MaxTokens is null || api != Api.Chat ? null : LimitName,
        ];
        var limit = settings.MaxTokens ?? (api == Api.Anthropic ? ModelSettings.DefaultMaxTokens : null);
        return new(
            api, [.. wanted.OfType<string>().Where(name => !refused.ContainsKey(name))], isShort ? ShortLimit : limit);
    }

    public ChatOptions Options(Sent sent)
    {
        var effort = sent.Names.Contains(Effort) ? settings.ReasoningEffort : null;
        return new()
        {
            Temperature = sent.Names.Contains(Temperature) ? (float?)settings.Temperature : null,
            MaxOutputTokens = sent.Api != Api.Chat || sent.Names.Contains(MaxCompletionTokens) ? sent.Limit : null,
            Reasoning = effort is not null && sent.Api is Api.Anthropic or Api.Ollama
                ? new() { Effort = Nearest(effort) }
                : null,
            RawRepresentationFactory = _ => sent.Api switch
            {
                Api.Chat => ForChat(effort, sent.Names.Contains(MaxTokens) ? sent.Limit : null),
                Api.Responses => ForResponses(effort),
                _ => null,
            },
        };
    }

    /// <summary>Stops sending what the fault objects to, and says so the first time.</summary>
    /// <returns>Whether the call is worth making again.</returns>
    public bool Adapt(Sent sent, ServerFault fault)
    {
        if (fault.RefusesParameter && sent.Names.FirstOrDefault(name => Mentions(fault.Message, name)) is { } name)
        {
            Refuse(name);
            return true;
        }
        if (!fault.RefusesReplyLength || sent.Limit != ModelSettings.DefaultMaxTokens)
            return false;
        if (!Interlocked.Exchange(ref isShort, true))
            notice($"refuses replies of {sent.Limit} tokens, so model.max_tokens is {ShortLimit} for it from now on.");
        return true;
    }

    void Refuse(string name)
    {
        if (!refused.TryAdd(name, true))
            return;
        var instead = limitNames.Contains(name) && LimitName is { } other ? $"sent as {other}" : "left out";
        notice($"does not support {name}, so it is {instead} from now on.");
    }

    static bool Mentions(string message, string name) =>
        (name == Effort ? ["reasoning", "think", "effort", "minimal"] : new[] { name })
            .Any(word => message.Contains(word, StringComparison.OrdinalIgnoreCase));

    static ReasoningEffort Nearest(string effort) => effort switch
    {
        "minimal" => ReasoningEffort.Low,
        "xhigh" => ReasoningEffort.ExtraHigh,
        _ => Enum.Parse<ReasoningEffort>(effort, ignoreCase: true),
    };

    static ChatCompletionOptions ForChat(string? effort, int? olderLimit)
    {
        var options = new ChatCompletionOptions();
        if (effort is not null)
            options.ReasoningEffortLevel = effort;
        if (olderLimit is { } limit)
            options.Patch.Set("$.max_tokens"u8, limit);
        return options;
    }

    // Unlike a chat completion, a response is kept by the provider unless it is told not to.
    static CreateResponseOptions ForResponses(string? effort) => new()
    {
        StoredOutputEnabled = false,
        ReasoningOptions = effort is null ? null : new() { ReasoningEffortLevel = effort },
    };

    /// <summary>One call's API, the names of its optional parameters, and its longest reply.</summary>
    public sealed record Sent(Api Api, string[] Names, int? Limit);
}
