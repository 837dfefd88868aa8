using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>Sends requests to a server, and waits for one that is busy.</summary>
/// <param name="url">The server's address.</param>
/// <param name="environment">Gives the variables of <see cref="ServerAccess"/>.</param>
sealed class OpenSearchServer(string url, Func<string, string?> environment) : IDisposable
{
    // With the usual first wait, these take a minute.
    const int MostRetries = 7;

    static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(1);

    readonly HttpClient http = ServerAccess.Client(url, environment);

    // Until it has, silence is more likely a wrong address than an outage.
    bool hasAnswered;

    /// <summary>Before the first retry. Each later wait is twice as long.</summary>
    public TimeSpan FirstWait { get; init; } = TimeSpan.FromSeconds(0.5);

    /// <summary>Told why the work is waiting.</summary>
    public Action<string> Note { get; init; } = _ => { };

    public void Dispose() => http.Dispose();

    /// <summary>The version that answers, or null if the server does not say, as Amazon's serverless kind.</summary>
    public async Task<string?> VersionAsync(CancellationToken cancellation) =>
        (await TrySendAsync(HttpMethod.Get, "", cancellation)).At("version", "number")?.ToString();

    /// <summary>Sends JSON, or lines of it. Deleting what is not there is no fault.</summary>
    /// <exception cref="ServerException">The server refused, or stayed busy.</exception>
    public Task<JsonObject> SendAsync(HttpMethod method, string path, string? body, CancellationToken cancellation) =>
        PatientlyAsync(() => SendOnceAsync(method, path, body, cancellation), cancellation);

    /// <summary>For what only some servers offer, or allow. Null if this one does not.</summary>
    public async Task<JsonObject?> TrySendAsync(HttpMethod method, string path, CancellationToken cancellation)
    {
        try
        {
            return await SendAsync(method, path, null, cancellation);
        }
        catch (ServerException refusal) when (refusal.Status is HttpStatusCode.BadRequest or HttpStatusCode.Forbidden
            or HttpStatusCode.NotFound or HttpStatusCode.MethodNotAllowed)
        {
            return null;
        }
    }

    /// <summary>Does the work again, after longer and longer waits, while its faults may pass.</summary>
    public async Task<T> PatientlyAsync<T>(Func<Task<T>> work, CancellationToken cancellation)
    {
        for (var retries = 0; ; retries++)
        {
            try
            {
                return await work();
            }
            catch (ServerException fault) when (fault.MayPass)
            {
                if (retries == MostRetries)
                    throw new ServerException($"{fault.Message} It was tried {retries + 1} times.", fault);
                if (retries == 1)
                    Note($"Waiting to try again. {fault.Message}");
                var wait = FirstWait * (1 << retries);
                if (fault.RetryAfter > wait)
                    wait = fault.RetryAfter < LongestWait ? fault.RetryAfter.Value : LongestWait;
                await Task.Delay(wait, cancellation);
            }
        }
    }

    async Task<JsonObject> SendOnceAsync(HttpMethod method, string path, string? body, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, path);
        if (body is not null)
            request.Content = new StringContent(body, new MediaTypeHeaderValue("application/json"));
        try
        {
            using var response = await http.SendAsync(request, cancellation);
            hasAnswered = true;
            var answer = Parse(await response.Content.ReadAsByteArrayAsync(cancellation));
            if (response.StatusCode == HttpStatusCode.NotFound && method == HttpMethod.Delete)
                return [];
            return response.IsSuccessStatusCode && answer is not null
                ? answer
                : throw Refusal(response, $"{method} /{path.Split('?')[0]}", answer?["error"]);
        }
        catch (Exception error)
            when (error is HttpRequestException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw Unreachable(error);
        }
    }

    ServerException Refusal(HttpResponseMessage response, string asked, JsonNode? error)
    {
        var (status, reason) = (response.StatusCode, ServerException.Reason(error));
        var isBusy = status is HttpStatusCode.TooManyRequests or HttpStatusCode.BadGateway
            or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout;
        var answered = $"answered {asked} with status {(int)status}";
        var what = status switch
        {
            HttpStatusCode.Unauthorized =>
                $"refused the login. Set {ServerAccess.User} and {ServerAccess.Password}, or {ServerAccess.Header}.",
            HttpStatusCode.Forbidden => $"forbids {asked}. Log in as a user who may do that. {reason}",
            _ when isBusy => $"is busy, and {answered}. {reason}",
            _ when error is not null => $"{answered}: {reason}",
            _ => $"{answered}: not as OpenSearch does. Check the address.",
        };
        return new($"{http.BaseAddress} {what}".TrimEnd())
        {
            Status = status,
            MayPass = isBusy,
            RetryAfter = response.Headers.RetryAfter?.Delta,
        };
    }

    ServerException Unreachable(Exception error)
    {
        var cause = error.GetBaseException().Message.TrimEnd('.');
        var isUntrusted = error is HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError }
            && cause.Contains("certificate", StringComparison.OrdinalIgnoreCase);
        var advice = isUntrusted
            ? $"If it is self-signed, name its PEM file in {ServerAccess.Certificate}, and use a host that it lists."
            : "Check that OpenSearch is running there, and whether it takes http or https.";
        return new($"{http.BaseAddress} cannot be reached: {cause}. {advice}", error)
        {
            MayPass = hasAnswered && error is HttpRequestException,
        };
    }

    static JsonObject? Parse(byte[] text)
    {
        try
        {
            return JsonNode.Parse(text) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
