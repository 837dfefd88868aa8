using System.ClientModel;
using System.ClientModel.Primitives;
using System.Text.RegularExpressions;
using Anthropic;
using Microsoft.Extensions.AI;
using OpenAI;
using OpenAI.Responses;
using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Chat;

enum Api
{
    Chat,
    Responses,
    Anthropic,
    Ollama,
}

/// <summary>Where a model is served, and the clients that speak to it.</summary>
/// <param name="Model">Who is called.</param>
/// <param name="Address">What the clients add their routes to.</param>
/// <param name="Query">Goes with every request.</param>
/// <param name="Api">The one to try first.</param>
sealed partial record Endpoint(ModelName Model, Uri Address, string Query, Api Api)
{
    public bool IsDefault => Address == new Uri(Standard(Model.Provider));

    public static Endpoint Of(ModelName model, string? baseUrl)
    {
        // People paste the address with or without the parts that each client adds by itself.
        var given = new Uri(baseUrl ?? Standard(model.Provider));
        var path = given.GetLeftPart(UriPartial.Path).TrimEnd('/');
        var root = Route().Replace(path, "");
        var (address, api) = model.Provider switch
        {
            Provider.Anthropic => (Version().Replace(root, ""), Api.Anthropic),
            Provider.Ollama => (OllamaRoute().Replace(root, "") + "/v1", Api.Ollama),
            _ => (root, path.EndsWith("/responses", StringComparison.Ordinal) ? Api.Responses : Api.Chat),
        };
        return new(model, new Uri(address), given.Query, api);
    }

    /// <summary>The API to use in place of one that the fault shows is not served.</summary>
    public Api? Alternative(Api tried, ServerFault fault) => tried switch
    {
        Api.Chat when Model.Provider == Provider.OpenAI && fault.WantsResponsesApi => Api.Responses,

        // A gateway in front of Ollama may pass on only the routes under /v1.
        Api.Ollama when fault.Status is 404 or 405 && !fault.Message.Contains("model", StringComparison.Ordinal) =>
            Api.Chat,
        _ => null,
    };

    /// <summary>Clients that neither retry nor time out by themselves, and throw <see cref="ServerFault"/>.</summary>
    /// <exception cref="InputException">The provider's own server is meant, and there is no key for it.</exception>
    public Dictionary<Api, IChatClient> Connect(ApiKeys keys)
    {
        var key = keys.For(Model.Provider);
        if (key is null && IsDefault && ApiKeys.Variable(Model.Provider) is { } variable)
        {
            throw new InputException(
                $"{Model.Id} needs a key, and {variable} is not set. Set it, or use --model offline.");
        }

        // Left without a key, Anthropic's client would look for credentials of its own accord.
        key ??= "none";
        var http = new HttpClient(new FaultHandler(this)) { Timeout = Timeout.InfiniteTimeSpan };
        return Model.Provider switch
        {
            Provider.Anthropic => new() { [Api.Anthropic] = Messages(key, http) },
            Provider.Ollama => new()
            {
                [Api.Ollama] = new OllamaClient(http, new Uri(Address, "api/chat"), Model.Id),
                [Api.Chat] = Chat(key, http),
            },
            _ => new() { [Api.Chat] = Chat(key, http), [Api.Responses] = Responses(key, http) },
        };
    }

    static string Standard(Provider provider) => provider switch
    {
        Provider.OpenAI => "https://api.openai.com/v1",
        Provider.Anthropic => "https://api.anthropic.com",
        _ => "http://localhost:11434/v1",
    };

    IChatClient Messages(string key, HttpClient http) => new AnthropicClient(new()
    {
        ApiKey = key,
        BaseUrl = Address.AbsoluteUri.TrimEnd('/'),
        HttpClient = http,
        MaxRetries = 0,
        Timeout = TimeSpan.FromDays(20),
    }).AsIChatClient(Model.Id, ModelSettings.DefaultMaxTokens);

    IChatClient Chat(string key, HttpClient http) => new OpenAI.Chat.ChatClient(
            Model.Id, new ApiKeyCredential(key), Over(http, new OpenAIClientOptions { Endpoint = Address }))
        .AsIChatClient();

#pragma warning disable OPENAI001 // The library calls its only client for this API experimental.
    IChatClient Responses(string key, HttpClient http) =>
        new ResponsesClient(new ApiKeyCredential(key), Over(http, new ResponsesClientOptions { Endpoint = Address }))
            .AsIChatClient(Model.Id);
#pragma warning restore OPENAI001

    static T Over<T>(HttpClient http, T options)
        where T : ClientPipelineOptions
    {
        options.Transport = new HttpClientPipelineTransport(http);
        options.RetryPolicy = new ClientRetryPolicy(maxRetries: 0);
        options.NetworkTimeout = Timeout.InfiniteTimeSpan;
        return options;
    }

    [GeneratedRegex("(/chat/completions|/responses|/messages)$")]
    private static partial Regex Route();

    [GeneratedRegex("/v1$")]
    private static partial Regex Version();

    [GeneratedRegex("(/v1|/api/chat)$")]
    private static partial Regex OllamaRoute();
}
