using System.Text.RegularExpressions;
using Microsoft.Extensions.AI;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Proposers.Chat;

/// <summary>A language model behind an HTTP API.</summary>
sealed partial class ChatProposer : IProposer
{
    // A call that timed out may still be billed, and a mistyped address should not be tried for a quarter of an hour.
    const int MostBlindTries = 3;

    // Anthropic's surcharge on the tokens that it writes to its five-minute cache.
    const double CacheWriteSurcharge = 0.25;

    readonly ModelChoice choice;
    readonly ModelSettings settings;
    readonly ApiKeys keys;
    readonly Action<string> notice;
    readonly Endpoint endpoint;
    readonly IChatClient client;
    readonly Parameters parameters;
    volatile bool hasAnswered;
    int usageEstimated;

    public ChatProposer(ModelChoice choice, ModelSettings settings, ApiKeys keys, Action<string> notice)
    {
        (this.choice, this.settings, this.keys) = (choice, settings, keys);
        this.notice = text => notice($"{Label} {text}");
        endpoint = Endpoint.Of(ModelName.Parse(choice.Name), choice.BaseUrl ?? settings.BaseUrl);
        client = endpoint.Connect(keys);
        parameters = new Parameters(settings, endpoint, this.notice);
    }

    public string Label => choice.Name;

    public async Task<Reply> ProposeAsync(ProposalRequest request, CancellationToken cancellation)
    {
        var messages = Conversation(request);
        var (backoff, timeouts) = (new Backoff(settings), 0);
        while (true)
        {
            var sent = parameters.Next();
            using var call = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            call.CancelAfter(TimeSpan.FromSeconds(settings.TimeoutSeconds));
            string trouble;
            TimeSpan? asked = null;
            ChatResponse? response = null;
            try
            {
                response = await client.GetResponseAsync(messages, parameters.Options(sent), call.Token);
                trouble = "";
            }
            catch (ServerFault fault)
            {
                hasAnswered = true;
                if (parameters.Drop(sent, fault))
                    continue;
                trouble = $"answered {fault.Status} ({Quote(fault.Message)})";
                if (fault.Filtered)
                {
                    notice($"{trouble}. This counts as an empty reply.");
                    return new Reply("", Label);
                }
                asked = fault.Passing ? fault.RetryAfter : throw Stop(trouble, Advice(fault));
            }
            catch (Exception) when (call.IsCancellationRequested)
            {
                cancellation.ThrowIfCancellationRequested();
                trouble = $"gave no reply in {settings.TimeoutSeconds} s";
                if (++timeouts == MostBlindTries)
                    throw Stop($"{trouble}, {timeouts} times", "Check the server, or raise model.timeout_seconds.");
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // The clients throw many kinds of exception over a broken connection or a malformed body.
                trouble = $"gave no usable answer at {endpoint.Address} ({Quote(error.GetBaseException().Message)})";
                if (!hasAnswered && backoff.Failures + 1 >= MostBlindTries)
                    throw Stop(trouble, "Check that the server is running, and the address (--base-url).");
            }
            if (response is not null)
                return Read(response, messages);

            var wait = backoff.Next(asked) ?? throw Stop(trouble,
                $"The outage outlasts model.outage_seconds ({settings.OutageSeconds}). Try again later.");
            notice($"{trouble}. Step {request.Step} tries again in {wait.TotalSeconds:0.#} s.");
            await Task.Delay(wait, cancellation);
        }
    }

    // OpenAI and Ollama cache a repeated prefix unasked, and ignore the mark that Anthropic needs.
    static List<ChatMessage> Conversation(ProposalRequest request) =>
    [
        new(ChatRole.System, [new TextContent(request.System).WithCacheControl(Anthropic.Models.Messages.Ttl.Ttl5m)]),
        new(ChatRole.User, request.User),
        .. request.Repairs.SelectMany(repair => new ChatMessage[]
        {
            // Anthropic refuses a blank message.
            new(ChatRole.Assistant, string.IsNullOrWhiteSpace(repair.Reply) ? "(no reply)" : repair.Reply),
            new(ChatRole.User, repair.Complaint),
        }),
    ];

    Reply Read(ChatResponse response, List<ChatMessage> messages)
    {
        hasAnswered = true;
        var usage = response.Usage is { InputTokenCount: > 0 } reported ? reported : Estimate(response, messages);
        var (input, output) = (usage.InputTokenCount ?? 0, usage.OutputTokenCount ?? 0);
        var cached = usage.CachedInputTokenCount ?? 0;
        var written = usage.AdditionalCounts?.GetValueOrDefault("CacheCreationInputTokens") ?? 0;
        var cost = (input - cached + written * CacheWriteSurcharge) * choice.InputPrice +
            cached * (choice.CachedInputPrice ?? choice.InputPrice) + output * choice.OutputPrice;
        var text = keys.Redact(Thinking().Replace(response.Text, ""));
        return new Reply(text, Label, input, output, cost / 1e6 ?? 0, response.FinishReason == ChatFinishReason.Length);
    }

    UsageDetails Estimate(ChatResponse response, List<ChatMessage> messages)
    {
        if (Interlocked.Exchange(ref usageEstimated, 1) == 0)
            notice("reports no usage, so its tokens are estimated at four characters each.");
        return new()
        {
            InputTokenCount = messages.Sum(message => message.Text.Length) / 4,
            OutputTokenCount = response.Text.Length / 4,
        };
    }

    string Advice(ServerFault fault) => fault switch
    {
        { OutOfCredit: true } => "The account is out of credit or over its quota. Add credit or raise its limit.",
        { Status: 401 or 403 } => $"Check {ApiKeys.Variable(endpoint.Model.Provider) ?? "the server's access rules"}.",
        { Status: 404 } when endpoint.Model.Provider == Provider.Ollama => $"Run: ollama pull {endpoint.Model.Id}",
        { Status: 404 } when endpoint.IsDefault => "Check the model's name.",
        { Status: 404 or 405 or < 400 } =>
            $"Check the model's name, and the address {endpoint.Address}, which on most servers ends in /v1.",
        _ => "The same request would be refused again. Change the model or its settings.",
    };

    // No inner exception is kept, because a server's message may hold the key.
    ProposerUnavailableException Stop(string trouble, string advice) => new($"{Label} {trouble}. {advice}");

    /// <summary>A server's words as one short line, without a key, even a half-masked one.</summary>
    string Quote(string message)
    {
        var line = Blanks().Replace(KeyShape().Replace(keys.Redact(message), "[key]"), " ").Trim();
        return line.Length <= 300 ? line : line[..300] + "…";
    }

    // Open models put their reasoning, with drafts of blocks, ahead of the reply.
    [GeneratedRegex(@"\A\s*<think>.*?(</think>\s*|\z)", RegexOptions.Singleline)]
    private static partial Regex Thinking();

    [GeneratedRegex(@"\bsk-[\w*-]{6,}")]
    private static partial Regex KeyShape();

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Blanks();
}
