using System.Text.RegularExpressions;
using Microsoft.Extensions.AI;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Chat;

/// <summary>A language model behind an HTTP API.</summary>
sealed partial class ChatProposer : IProposer
{
    // A call that timed out may still be billed, and a mistyped address should not be tried for a quarter of an hour.
    const int MostBlindTries = 3;

    readonly ModelChoice choice;
    readonly ModelSettings settings;
    readonly ApiKeys keys;
    readonly Action<string> notice;
    readonly Endpoint endpoint;
    readonly Dictionary<Api, IChatClient> clients;
    readonly Parameters parameters;
    readonly ReplyReader reader;
    readonly Deadlines deadlines;
    volatile Api api;
    volatile bool hasAnswered;

    public ChatProposer(ModelChoice choice, ModelSettings settings, ApiKeys keys, Action<string> notice)
    {
        (this.choice, this.settings, this.keys) = (choice, settings, keys);
        this.notice = text => notice($"{Label} {text}");
        endpoint = Endpoint.Of(ModelName.Parse(choice.Name), choice.BaseUrl ?? settings.BaseUrl);
        (clients, api) = (endpoint.Connect(keys), endpoint.Api);
        reader = new ReplyReader(choice, keys, this.notice);
        deadlines = new Deadlines(TimeSpan.FromSeconds(settings.TimeoutSeconds), queues: api == Api.Ollama);
        parameters = new Parameters(settings, endpoint, this.notice);
    }

    public string Label => choice.Name;

    public async Task<Reply> ProposeAsync(ProposalRequest request, CancellationToken cancellation)
    {
        var messages = Conversation(request);
        var (backoff, timeouts) = (new Backoff(settings), 0);
        while (true)
        {
            var sent = parameters.Next(api);
            using var call = deadlines.Start(cancellation);
            string trouble;
            TimeSpan? asked = null;
            ChatResponse? response = null;
            try
            {
                response = await clients[sent.Api].GetResponseAsync(messages, parameters.Options(sent), call.Token);
                deadlines.Answered();
                trouble = "";
            }
            catch (ServerFault fault)
            {
                hasAnswered = true;
                if (ChangeApi(sent.Api, fault) || parameters.Adapt(sent, fault))
                    continue;
                trouble = $"answered {fault.Status} ({Quote(fault.Message)})";
                if (fault.Filtered)
                {
                    notice($"{trouble}. This counts as an empty reply.");
                    return new Reply("", Label);
                }
                asked = fault.Passing ? fault.RetryAfter : throw Stop(trouble, Advice(fault));
            }
            catch (Exception) when (call.Token.IsCancellationRequested)
            {
                cancellation.ThrowIfCancellationRequested();
                trouble = $"gave no reply in {settings.TimeoutSeconds} s";
                await request.OnTimeout(new(choice, WillRetry: ++timeouts < MostBlindTries));
                if (timeouts == MostBlindTries)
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
            {
                hasAnswered = true;
                return reader.Read(response, messages);
            }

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

    /// <returns>Whether the model turns out to be served through another API, which is used from now on.</returns>
    bool ChangeApi(Api tried, ServerFault fault)
    {
        if (endpoint.Alternative(tried, fault) is not { } other)
            return false;
        if (Interlocked.Exchange(ref api, other) != other)
            notice($"is called through OpenAI's {other} API from now on, as its server refuses the {tried} API.");
        return true;
    }

    string Advice(ServerFault fault) => fault switch
    {
        { OutOfCredit: true } => "The account is out of credit or over its quota. Add credit or raise its limit.",
        { HasNoQuota: true } => "The account has no quota for this model. Change its plan, or the model.",
        { ExceedsRateLimit: true } => "No wait would help. Lower model.max_tokens, or raise the account's rate limit.",
        { ExceedsContext: true } => "The prompt and the reply do not fit the context. Use a model or server with a "
            + "larger one, or lower prompt.top_programs, prompt.random_programs or model.max_tokens.",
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
        return line.Length <= 500 ? line : line[..500] + "…";
    }

    [GeneratedRegex(@"\bsk-[\w*-]{6,}")]
    private static partial Regex KeyShape();

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Blanks();
}
