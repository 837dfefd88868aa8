using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RankEvolve.Tests;

/// <summary>A loopback server that speaks OpenAI's and Anthropic's chat protocols, and answers as it is told.</summary>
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
            var key = request.Headers["x-api-key"] ?? request.Headers["Authorization"]?.Replace("Bearer ", "");
            calls.Add(call = new(calls.Count + 1, request.Url.AbsolutePath, key, body.AsObject()));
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
sealed record ModelCall(int Number, string Path, string Key, JsonObject Body)
{
    public bool IsAnthropic => Path.EndsWith("/messages", StringComparison.Ordinal);

    public string System => Text(IsAnthropic ? Body["system"] : Body["messages"][0]["content"]);

    /// <summary>The prompt, and then each earlier reply with the complaint about it.</summary>
    public string[] Turns => [.. Body["messages"].AsArray().Skip(IsAnthropic ? 0 : 1).Select(m => Text(m["content"]))];

    static string Text(JsonNode content) =>
        content is JsonArray parts ? string.Concat(parts.Select(part => (string)part["text"])) : (string)content;
}

/// <summary>A reply or a fault, in the form of whichever provider was called. A string is a plain reply.</summary>
sealed record ModelAnswer(int Status, Func<ModelCall, string> Body, params (string Name, string Value)[] Headers)
{
    public static readonly ModelAnswer Hang = new(0, _ => "");

    public static implicit operator ModelAnswer(string text) => Reply(text);

    public static ModelAnswer Reply(
        string text, bool cutOff = false, int input = 1000, int output = 100, int cached = 0) =>
        new(200, call => JsonSerializer.Serialize<object>(call.IsAnthropic
            ? new
            {
                id = "msg_1",
                type = "message",
                role = "assistant",
                model = (string)call.Body["model"],
                content = text == "" ? [] : new[] { new { type = "text", text } },
                stop_reason = cutOff ? "max_tokens" : "end_turn",
                usage = new { input_tokens = input - cached, cache_read_input_tokens = cached, output_tokens = output },
            }
            : new
            {
                id = "chatcmpl-1",
                @object = "chat.completion",
                created = 1,
                model = (string)call.Body["model"],
                choices = new[]
                {
                    new
                    {
                        index = 0,
                        message = new { role = "assistant", content = text == "" ? null : text },
                        finish_reason = cutOff ? "length" : "stop",
                    },
                },
                usage = new
                {
                    prompt_tokens = input,
                    completion_tokens = output,
                    total_tokens = input + output,
                    prompt_tokens_details = new { cached_tokens = cached },
                },
            }));

    public static ModelAnswer Error(
        int status, string message, string code = "error", params (string, string)[] headers) =>
        new(status, call => JsonSerializer.Serialize<object>(call.IsAnthropic
            ? new { type = "error", error = new { type = code, message } }
            : new { error = new { message, type = code, code } }), headers);
}
