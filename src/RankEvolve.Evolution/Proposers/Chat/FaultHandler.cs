using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RankEvolve.Evolution.Proposers.Chat;

/// <summary>
/// Sits under both providers' clients, so that every server's refusal arrives as a <see cref="ServerFault"/> with its
/// headers and body. Redirects are not followed, since they would carry the prompt to a host that nobody named.
/// </summary>
sealed class FaultHandler(Uri address) : DelegatingHandler(new SocketsHttpHandler
{
    AllowAutoRedirect = false,
    UseProxy = !address.IsLoopback,
    PooledConnectionLifetime = TimeSpan.FromMinutes(10),
})
{
    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, CancellationToken cancellationToken)
    {
        using var response = await base.SendAsync(request, cancellationToken);
        var body = await response.Content.ReadAsStringAsync(cancellationToken);
        var json = TryParse(body);

        // Gateways report a failure upstream inside a response of 200.
        if (!response.IsSuccessStatusCode || json?["error"] is not null)
            throw ServerFault.From((int)response.StatusCode, body, json, RetryAfter(response));
        if (json is null)
            throw new InvalidDataException("the answer is not JSON");

        foreach (var choice in (json["choices"] as JsonArray ?? []).OfType<JsonObject>())
            choice["finish_reason"] = FinishReason(choice["finish_reason"]?.ToString());
        return new HttpResponseMessage(response.StatusCode)
        {
            Content = new StringContent(json.ToJsonString(), Encoding.UTF8, "application/json"),
            RequestMessage = request,
        };
    }

    // Compatible servers have reasons of their own, over which OpenAI's client would throw a paid reply away.
    static string FinishReason(string? reason) => reason?.ToLowerInvariant() switch
    {
        "length" or "model_length" or "max_tokens" => "length",
        _ => "stop",
    };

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
