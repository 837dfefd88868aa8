using System.Text.RegularExpressions;
using Microsoft.Extensions.AI;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Chat;

/// <summary>Takes the text, the tokens and the cost from one model's responses.</summary>
sealed partial class ReplyReader(ModelChoice choice, ApiKeys keys, Action<string> notice)
{
    // Anthropic's surcharge on the tokens that it writes to its five-minute cache.
    const double CacheWriteSurcharge = 0.25;

    // More than any tokenizer gets from a prompt of code and tables.
    const int MostCharactersPerToken = 5;

    int usageEstimated;
    int contextUnset;
    Reading? lastPrompt;

    /// <exception cref="ProposerUnavailableException">The server read only a part of the prompt.</exception>
    public Reply Read(ChatResponse response, List<ChatMessage> messages)
    {
        var prompt = string.Concat(messages.Select(message => message.Text));
        var usage = response.Usage is { InputTokenCount: > 0 } reported ? reported : Estimate(prompt, response.Text);
        var input = usage.InputTokenCount ?? 0;
#pragma warning disable CS0618 // OpenAI has deprecated the field, and Ollama still signs with it.
        if (response.RawRepresentation is OpenAI.Chat.ChatCompletion { SystemFingerprint: "fp_ollama" })
            CheckContext(prompt, input);
#pragma warning restore CS0618

        // Gemini counts its thinking in the total alone.
        var output = Math.Max(usage.OutputTokenCount ?? 0, usage.TotalTokenCount - input ?? 0);
        var cached = usage.CachedInputTokenCount ?? 0;
        var written = usage.AdditionalCounts?.GetValueOrDefault("CacheCreationInputTokens") ?? 0;
        var cost = (input - cached + written * CacheWriteSurcharge) * choice.InputPrice +
            cached * (choice.CachedInputPrice ?? choice.InputPrice) + output * choice.OutputPrice;
        return new Reply(
            keys.Redact(WithoutThinking(response.Text)), choice.Name, input, output, cost / 1e6 ?? 0,
            response.FinishReason == ChatFinishReason.Length);
    }

    public static string WithoutThinking(string text) => Thinking().Replace(text, "");

    UsageDetails Estimate(string prompt, string reply)
    {
        if (Interlocked.Exchange(ref usageEstimated, 1) == 0)
            notice("reports no usage, so its tokens are estimated at four characters each.");
        return new() { InputTokenCount = Prompt.LikelyTokens(prompt), OutputTokenCount = Prompt.LikelyTokens(reply) };
    }

    /// <summary>Through OpenAI's API, Ollama cuts a prompt to its context and says so only in the count.</summary>
    void CheckContext(string prompt, long read)
    {
        const string Advice = "Name the model ollama/NAME, at Ollama's own address, or raise OLLAMA_CONTEXT_LENGTH.";

        // A smaller cut shows as the same round count for two prompts of different lengths.
        var last = Interlocked.Exchange(ref lastPrompt, new(read, prompt.Length));
        if (prompt.Length > read * MostCharactersPerToken
            || read % 512 == 0 && last?.Tokens == read && last.Characters != prompt.Length)
        {
            throw new ProposerUnavailableException($"{choice.Name} read {read} tokens of a prompt of "
                + $"{prompt.Length} characters: Ollama cut it to the model's context. {Advice}");
        }
        if (Interlocked.Exchange(ref contextUnset, 1) == 0)
            notice($"is served by Ollama through OpenAI's API, which may cut a long prompt in silence. {Advice}");
    }

    // Open models put their reasoning, with drafts of blocks, ahead of the reply. Some chat templates write the
    // opening tag themselves, so that only the closing one arrives. One in quotes belongs to the reply.
    [GeneratedRegex("""\A(\s*<think>.*?(</think>|\z)|.*?</think>(?!["`]))\s*""", RegexOptions.Singleline)]
    private static partial Regex Thinking();

    sealed record Reading(long Tokens, int Characters);
}
