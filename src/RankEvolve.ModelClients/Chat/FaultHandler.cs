using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RankEvolve.ModelClients.Chat;

/// <summary>
/// Sits under every client, so that every server's refusal arrives as a <see cref="ServerFault"/> with its
/// headers and body. Redirects are not followed, since they would carry the prompt to a host that nobody named.
/// </summary>
sealed class FaultHandler(Endpoint endpoint) : DelegatingHandler(new SocketsHttpHandler
{
    AllowAutoRedirect = false,
    UseProxy = !endpoint.Address.IsLoopback,
    PooledConnectionLifetime = TimeSpan.FromMinutes(10),
})
{
    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, CancellationToken cancellationToken)
    {
        // Azure wants its API's version in the query, which the clients drop, and the key under a name of its own.
        if (endpoint.Query != "")
            request.RequestUri = new UriBuilder(request.RequestUri!) { Query = endpoint.Query }.Uri;
        if (endpoint.Query.Contains("api-version=", StringComparison.Ordinal))
            request.Headers.Add("api-key", request.Headers.Authorization?.Parameter);

        using var response = await base.SendAsync(request, cancellationToken);
        var body = await response.Content.ReadAsStringAsync(cancellationToken);
        var json = TryParse(body);

        // Gateways report a failure upstream inside a response of 200.
        if (!response.IsSuccessStatusCode || json?["error"] is not null)
            throw ServerFault.From((int)response.StatusCode, body, json, RetryAfter(response));
        if (json is null)
            throw new InvalidDataException("the answer is not JSON");

        foreach (var choice in (json["choices"] as JsonArray ?? []).OfType<JsonObject>())
            Standardise(choice);
        return new HttpResponseMessage(response.StatusCode)
        {
            Content = new StringContent(json.ToJsonString(), Encoding.UTF8, "application/json"),
            RequestMessage = request,
        };
    }

    /// <summary>Compatible servers have their own forms, over which OpenAI's client would lose a paid reply.</summary>
    static void Standardise(JsonObject choice)
    {
        var reason = choice["finish_reason"]?.ToString().ToLowerInvariant();
        if (choice["error"] is { } error)
            throw ServerFault.From(200, error.ToJsonString(), choice, retryAfter: null);
        if (reason is "error" or "insufficient_system_resource")
            throw new ServerFault(503, $"the reply ended with {reason}", body: "", retryAfter: null);

        choice["finish_reason"] = reason is "length" or "model_length" or "max_tokens" ? "length" : "stop";
        if (choice["message"] is JsonObject message && message["content"] is JsonArray parts)
        {
            message["content"] = string.Concat(
                parts.Where(part => (string?)part?["type"] == "text").Select(part => (string?)part!["text"]));
        }
    }

    static JsonObject? TryParse(string body)
    {
        try
        {
            var json = JsonNode.Parse(body);
            return (json is JsonArray { Count: > 0 } wrapped ? wrapped[0] : json) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    static TimeSpan? RetryAfter(HttpResponseMessage response)
    {
        var seconds = Number("retry-after-ms") / 1000 ?? Number("retry-after");
        return seconds is >= 0 and < 1e9
            ? TimeSpan.FromSeconds(seconds.Value)
            : response.Headers.RetryAfter?.Date - DateTimeOffset.UtcNow;

        double? Number(string header) => response.Headers.NonValidated.TryGetValues(header, out var values) &&
            double.TryParse(values.ToString(), CultureInfo.InvariantCulture, out var number) ? number : null;
    }
}
