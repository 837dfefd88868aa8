using System.ClientModel;
using System.ClientModel.Primitives;
using System.Text.RegularExpressions;
using Anthropic;
using Microsoft.Extensions.AI;
using OpenAI;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Proposers.Chat;

/// <summary>Where a model is served, and the client that speaks to it.</summary>
sealed partial record Endpoint(ModelName Model, Uri Address, bool IsDefault)
{
    public static Endpoint Of(ModelName model, string? baseUrl)
    {
        var standard = new Uri(model.Provider switch
        {
            Provider.OpenAI => "https://api.openai.com/v1",
            Provider.Anthropic => "https://api.anthropic.com",
            _ => "http://localhost:11434/v1",
        });
        if (baseUrl is null)
            return new(model, standard, IsDefault: true);

        // People paste the address with or without the parts that each client adds by itself.
        var root = Route().Replace(baseUrl, "");
        var address = new Uri(model.Provider switch
        {
            Provider.Anthropic => Version().Replace(root, ""),
            Provider.Ollama => Version().Replace(root, "") + "/v1",
            _ => root,
        });
        return new(model, address, address == standard);
    }

    /// <summary>A client that neither retries nor times out by itself, and throws <see cref="ServerFault"/>.</summary>
    /// <exception cref="InputException">The provider's own server is meant, and there is no key for it.</exception>
    public IChatClient Connect(ApiKeys keys)
    {
        var key = keys.For(Model.Provider);
        if (key is null && IsDefault && ApiKeys.Variable(Model.Provider) is { } variable)
        {
            throw new InputException(
                $"{Model.Id} needs a key, and {variable} is not set. Set it, or use --model offline.");
        }

        // Left without a key, Anthropic's client would look for credentials of its own accord.
        key ??= "none";
        var http = new HttpClient(new FaultHandler(Address)) { Timeout = Timeout.InfiniteTimeSpan };
        if (Model.Provider == Provider.Anthropic)
        {
            return new AnthropicClient(new()
            {
                ApiKey = key,
                BaseUrl = Address.AbsoluteUri.TrimEnd('/'),
                HttpClient = http,
                MaxRetries = 0,
                Timeout = TimeSpan.FromDays(20),
            }).AsIChatClient(Model.Id, new ModelSettings().MaxTokens);
        }
        return new OpenAI.Chat.ChatClient(Model.Id, new ApiKeyCredential(key), new OpenAIClientOptions
        {
            Endpoint = Address,
            Transport = new HttpClientPipelineTransport(http),
            RetryPolicy = new ClientRetryPolicy(maxRetries: 0),
            NetworkTimeout = Timeout.InfiniteTimeSpan,
        }).AsIChatClient();
    }

    [GeneratedRegex("(/chat/completions|/messages)?/*$")]
    private static partial Regex Route();

    [GeneratedRegex("/v1$")]
    private static partial Regex Version();
}
