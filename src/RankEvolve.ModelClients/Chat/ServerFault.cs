using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace RankEvolve.ModelClients.Chat;

/// <summary>A server's answer that is not a reply. Its message is the server's own, and may quote the key.</summary>
sealed partial class ServerFault(int status, string message, string body, TimeSpan? retryAfter) : Exception(message)
{
    public int Status => status;

    public TimeSpan? RetryAfter => retryAfter;

    /// <summary>OpenAI reports an empty account as 429, like a rate limit, and Anthropic as 400.</summary>
    public bool OutOfCredit => status == 402 || status is 400 or 429 && Credit().IsMatch(body);

    /// <summary>llama.cpp and Ollama may report this as a 500.</summary>
    public bool ExceedsContext => Context().IsMatch(body);

    /// <summary>One request is more than a whole minute's allowance, so no wait would help.</summary>
    public bool ExceedsRateLimit =>
        status is 413 or 429 && Message.Contains("Request too large", StringComparison.OrdinalIgnoreCase);

    /// <summary>Gemini's answer where the account's plan does not include the model.</summary>
    public bool HasNoQuota => status == 429 && ZeroLimit().IsMatch(Message);

    public bool Passing =>
        status is 408 or 429 or >= 500 && !(OutOfCredit || ExceedsContext || ExceedsRateLimit || HasNoQuota);

    public bool WantsResponsesApi => status is 400 or 404 && ResponsesOnly().IsMatch(Message);

    public bool RefusesReplyLength => status is 400 or 422 && ReplyLength().IsMatch(Message);

    /// <summary>The provider's filter objects to this prompt, and would do so again after a resume.</summary>
    public bool Filtered => status == 400 && Filter().IsMatch(body);

    public bool RefusesParameter => status is 400 or 422 or 500 && Unsupported().IsMatch(Message);

    public static ServerFault From(int status, string body, JsonObject? json, TimeSpan? retryAfter)
    {
        var error = json?["error"] ?? json;
        var details = error as JsonObject;
        var message = (details is null ? error : details["message"] ?? details["detail"])?.ToString() ?? body;
        if (status < 300)
            status = int.TryParse(details?["code"]?.ToString(), out var code) && code is >= 400 and < 600 ? code : 502;
        return new(status, message, body, retryAfter);
    }

    [GeneratedRegex("insufficient_quota|billing_hard_limit|credit balance is too low|spend_limit|API usage limits")]
    private static partial Regex Credit();

    [GeneratedRegex("exceed_context_size|exceeds the (available )?context|context size has been exceeded"
        + "|longer than the context|context_length_exceeded|maximum context length", RegexOptions.IgnoreCase)]
    private static partial Regex Context();

    [GeneratedRegex(@"\blimit: 0(?!\.?\d)")]
    private static partial Regex ZeroLimit();

    [GeneratedRegex("v1/responses|Responses API|not a chat model|chatCompletion operation does not work",
        RegexOptions.IgnoreCase)]
    private static partial Regex ResponsesOnly();

    [GeneratedRegex("max_?(completion_|output_?|new_)?tokens|maximum context length", RegexOptions.IgnoreCase)]
    private static partial Regex ReplyLength();

    [GeneratedRegex("\"(invalid_prompt|content_filter|content_policy_violation)\"")]
    private static partial Regex Filter();

    [GeneratedRegex("unsupported|not support|deprecated|unknown|unrecogni|not permitted|not allowed|only be set",
        RegexOptions.IgnoreCase)]
    private static partial Regex Unsupported();
}
