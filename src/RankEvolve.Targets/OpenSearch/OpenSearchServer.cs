using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>Sends requests to a server. Every fault is an <see cref="IOException"/> that says what to do.</summary>
sealed class OpenSearchServer : IDisposable
{
    const string UserVariable = "OPENSEARCH_USER", PasswordVariable = "OPENSEARCH_PASSWORD";
    const int LongestReason = 500;

    readonly HttpClient http;

    /// <exception cref="InputException">The address is not one.</exception>
    public OpenSearchServer(string url, Func<string, string?> environment)
    {
        if (!Uri.TryCreate(url.TrimEnd('/') + "/", UriKind.Absolute, out var address)
            || address is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
        {
            throw new InputException(
                "Give the server's address as in http://localhost:9200, with no login in it. "
                + $"A login goes in {UserVariable} and {PasswordVariable}.");
        }
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !address.IsLoopback,
            ConnectTimeout = TimeSpan.FromSeconds(15),
        };
        http = new HttpClient(handler) { BaseAddress = address, Timeout = TimeSpan.FromMinutes(5) };
        if (environment(UserVariable) is { Length: > 0 } user)
        {
            var login = Encoding.UTF8.GetBytes($"{user}:{environment(PasswordVariable)}");
            http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(login));
        }
    }

    public void Dispose() => http.Dispose();

    /// <summary>The reasons in an error of OpenSearch's, from the outermost to its cause.</summary>
    public static string Reason(JsonNode? error)
    {
        var reason = error is JsonObject detail
            ? string.Join(": ", new[] { $"{detail["reason"]}", Reason(Cause(detail)) }.Except([""]))
            : $"{error}";
        return reason[..Math.Min(reason.Length, LongestReason)];

        static JsonNode? Cause(JsonObject error) =>
            error["failed_shards"] is JsonArray and [{ } shard, ..] ? shard["reason"] : error["caused_by"];
    }

    /// <summary>The version of OpenSearch that answers.</summary>
    public async Task<string> VersionAsync(CancellationToken cancellation) =>
        (await SendAsync(HttpMethod.Get, "", null, cancellation))["version"] is JsonObject version
            ? $"{version["number"]}"
            : throw new IOException($"{http.BaseAddress} does not answer as OpenSearch does. Check the address.");

    /// <summary>Sends JSON, or lines of it. Deleting what is not there is no fault.</summary>
    public async Task<JsonObject> SendAsync(
        HttpMethod method, string path, string? body, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, path);
        if (body is not null)
            request.Content = new StringContent(body, new MediaTypeHeaderValue("application/json"));
        try
        {
            using var response = await http.SendAsync(request, cancellation);
            var answer = Parse(await response.Content.ReadAsStringAsync(cancellation));
            var asked = $"{method} /{path.Split('?')[0]}";
            return response.StatusCode switch
            {
                HttpStatusCode.Unauthorized => throw new IOException(
                    $"{http.BaseAddress} refused the login. Set {UserVariable} and {PasswordVariable}."),
                HttpStatusCode.Forbidden => throw new IOException(
                    $"{http.BaseAddress} forbids {asked}. Set {UserVariable} to a user who may make and delete an "
                    + $"index and a stored script. {Reason(answer?["error"])}".TrimEnd()),
                HttpStatusCode.NotFound when method == HttpMethod.Delete => [],
                _ when response.IsSuccessStatusCode && answer is not null => answer,
                var status => throw new IOException(
                    $"{http.BaseAddress} answered {asked} with status {(int)status}: "
                    + (answer?["error"] is { } error ? Reason(error) : "not as OpenSearch does. Check the address.")),
            };
        }
        catch (Exception error)
            when (error is HttpRequestException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new IOException(
                $"{http.BaseAddress} cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}. "
                + "Check that OpenSearch is running there, and whether it takes http or https.",
                error);
        }
    }

    static JsonObject? Parse(string text)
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
