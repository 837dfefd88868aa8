using System.Collections.Specialized;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace RankEvolve.Tests;

/// <summary>A loopback server that speaks OpenAI's, Anthropic's and Ollama's protocols, as it is told.</summary>
sealed class ModelServer : IDisposable
{
    readonly HttpListener listener;
    readonly CancellationTokenSource stopping = new();
    readonly List<ModelCall> calls = [];
    readonly Func<ModelCall, Task<ModelAnswer>> answer;

    /// <summary>Plays the answers in order, and then repeats the last.</summary>
    public ModelServer(params ModelAnswer[] script)
        : this(call => script[Math.Min(call.Number, script.Length) - 1])
    {
    }

    public ModelServer(Func<ModelCall, ModelAnswer> answer)
        : this(call => Task.FromResult(answer(call)))
    {
    }

    public ModelServer(Func<ModelCall, Task<ModelAnswer>> answer)
    {
        this.answer = answer;
        listener = Listen();
        BaseUrl = listener.Prefixes.Single() + "v1";
        _ = Task.Run(AcceptAsync);
    }

    /// <summary>What to pass as --base-url, for any provider.</summary>
    public string BaseUrl { get; }

    public IReadOnlyList<ModelCall> Calls
    {
        get
        {
            lock (calls)
                return [.. calls];
        }
    }

    public void Dispose()
    {
        stopping.Cancel();
        listener.Close();
    }

    // HttpListener cannot choose a port, and another test may take a free one first.
    static HttpListener Listen()
    {
        for (var tries = 1; ; tries++)
        {
            using var probe = new TcpListener(IPAddress.Loopback, 0);
            probe.Start();
            var listener = new HttpListener { Prefixes = { $"http://{probe.LocalEndpoint}/" } };
            probe.Stop();
            try
            {
                listener.Start();
                return listener;
            }
            catch (HttpListenerException) when (tries < 10)
            {
            }
        }
    }

    async Task AcceptAsync()
    {
        while (listener.IsListening)
            _ = ServeAsync(await listener.GetContextAsync());
    }

    async Task ServeAsync(HttpListenerContext context)
    {
        var (request, response) = (context.Request, context.Response);
        var body = await JsonNode.ParseAsync(request.InputStream);
        ModelCall call;
        lock (calls)
        {
            calls.Add(call = new(
                calls.Count + 1, request.Url.AbsolutePath, request.Url.Query, request.Headers, body.AsObject()));
        }

        var given = await Task.Run(() => answer(call));
        if (given == ModelAnswer.Hang)
            await Task.Delay(Timeout.Infinite, stopping.Token);
        response.StatusCode = given.Status;
        response.ContentType = "application/json";
        foreach (var (name, value) in given.Headers)
            response.AddHeader(name, value);
        response.Close(Encoding.UTF8.GetBytes(given.Body(call)), willBlock: false);
    }
}

/// <summary>A request, numbered from 1 in order of arrival.</summary>
sealed record ModelCall(int Number, string Path, string Query, NameValueCollection Headers, JsonObject Body)
{
    public string Key => Headers["x-api-key"] ?? Headers["Authorization"]?.Replace("Bearer ", "");

    public bool IsOllama => Path == "/api/chat";

    public bool IsAnthropic => Path.EndsWith("/messages", StringComparison.Ordinal);

    public string System => Text(IsAnthropic ? Body["system"] : Body["messages"][0]["content"]);

    /// <summary>The prompt, and then each earlier reply with the complaint about it.</summary>
    public string[] Turns => [.. Body["messages"].AsArray().Skip(IsAnthropic ? 0 : 1).Select(m => Text(m["content"]))];

    static string Text(JsonNode content) =>
        content is JsonArray parts ? string.Concat(parts.Select(part => (string)part["text"])) : (string)content;
}
