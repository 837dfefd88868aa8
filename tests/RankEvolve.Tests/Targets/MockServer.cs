using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace RankEvolve.Tests.Targets;

/// <summary>A server on loopback that answers as a test says, and remembers what it was asked.</summary>
sealed class MockServer : IAsyncDisposable
{
    static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    WebApplication app;

    public ConcurrentQueue<(string Method, string Path, string Login)> Requests { get; } = [];

    public string Url => app.Urls.First();

    public static async Task<MockServer> StartAsync(RequestDelegate answer, X509Certificate2 certificate = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, port =>
        {
            if (certificate is not null)
                port.UseHttps(certificate);
        }));
        var server = new MockServer { app = builder.Build() };
        server.app.Run(context =>
        {
            var request = context.Request;
            server.Requests.Enqueue((request.Method, request.Path, $"{request.Headers.Authorization}"));
            return answer(context);
        });
        await server.app.StartAsync();
        return server;
    }

    /// <summary>Passes a request on to the tests' OpenSearch, and gives its answer without sending it.</summary>
    public static async Task<string> AskOpenSearchAsync(HttpContext context)
    {
        var (method, path) = (context.Request.Method, context.Request.Path + context.Request.QueryString);
        using var request = new HttpRequestMessage(new(method), RealOpenSearch.Url + path);
        if (await new StreamReader(context.Request.Body).ReadToEndAsync() is { Length: > 0 } body)
            request.Content = new StringContent(body, null, "application/json");
        using var response = await Http.SendAsync(request);
        context.Response.StatusCode = (int)response.StatusCode;
        return await response.Content.ReadAsStringAsync();
    }

    public static async Task ForwardAsync(HttpContext context) =>
        await context.Response.WriteAsync(await AskOpenSearchAsync(context));

    public static Task RefuseAsync(HttpContext context, int status)
    {
        context.Response.StatusCode = status;
        return Task.CompletedTask;
    }

    public List<string> Paths(string method) =>
        [.. Requests.Where(one => one.Method == method).Select(one => one.Path)];

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
