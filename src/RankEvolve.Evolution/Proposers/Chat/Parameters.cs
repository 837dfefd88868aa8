using System.Collections.Concurrent;
using Microsoft.Extensions.AI;
using OpenAI.Chat;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Proposers.Chat;

/// <summary>What one model is sent: the settings, less whatever its server has named as unsupported.</summary>
sealed class Parameters(ModelSettings settings, Endpoint endpoint, Action<string> notice)
{
    const string Temperature = "temperature";
    const string Effort = "reasoning_effort";
    const string MaxTokens = "max_tokens";
    const string MaxCompletionTokens = "max_completion_tokens";

    readonly ConcurrentDictionary<string, bool> refused = [];

    // Some compatible servers ignore the newer name in silence, while OpenAI refuses the older one aloud.
    readonly string[] limitNames = endpoint.Model.Provider switch
    {
        Provider.Anthropic => [],
        Provider.OpenAI when endpoint.IsDefault => [MaxCompletionTokens, MaxTokens],
        _ => [MaxTokens, MaxCompletionTokens],
    };

    string? LimitName => limitNames.FirstOrDefault(name => !refused.ContainsKey(name));

    /// <summary>The optional parameters of the next call.</summary>
    public string[] Next()
    {
        // Anthropic's client has no temperature, and would drop it without a word.
        if (endpoint.Model.Provider == Provider.Anthropic && settings.Temperature is not null)
            Refuse(Temperature);
        string?[] wanted =
        [
            settings.Temperature is null ? null : Temperature,
            settings.ReasoningEffort is null ? null : Effort,
            settings.MaxTokens is null ? null : LimitName,
        ];
        return [.. wanted.OfType<string>().Where(name => !refused.ContainsKey(name))];
    }

    public ChatOptions Options(string[] names) => new()
    {
        Temperature = names.Contains(Temperature) ? (float?)settings.Temperature : null,
        Reasoning = names.Contains(Effort) ? new() { Effort = ParseEffort(settings.ReasoningEffort!) } : null,
        MaxOutputTokens = limitNames.Length == 0 || names.Contains(MaxCompletionTokens) ? settings.MaxTokens : null,
        RawRepresentationFactory = names.Contains(MaxTokens) ? _ => OlderLimit() : null,
    };

    /// <summary>Stops sending the parameter that the fault names, and says so the first time.</summary>
    /// <returns>Whether the call is worth making again.</returns>
    public bool Drop(string[] sent, ServerFault fault)
    {
        if (!fault.RefusesParameter || sent.FirstOrDefault(name => Mentions(fault.Message, name)) is not { } name)
            return false;
        Refuse(name);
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
        (name == Effort ? ["reasoning", "think", "effort"] : new[] { name })
            .Any(word => message.Contains(word, StringComparison.OrdinalIgnoreCase));

    static ReasoningEffort ParseEffort(string effort) =>
        effort == "xhigh" ? ReasoningEffort.ExtraHigh : Enum.Parse<ReasoningEffort>(effort, ignoreCase: true);

    ChatCompletionOptions OlderLimit()
    {
        var options = new ChatCompletionOptions();
#pragma warning disable SCME0001 // The client has no other way to send a field that OpenAI has deprecated.
        options.Patch.Set("$.max_tokens"u8, settings.MaxTokens!.Value);
#pragma warning restore SCME0001
        return options;
    }
}
