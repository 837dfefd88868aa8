using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using RankEvolve.Evaluation;
using RankEvolve.Operations.Requests;
using RankEvolve.Operations.Searching;

namespace RankEvolve.Operations.Serving;

/// <summary>The routes of <c>rankevolve serve</c>. Every error is JSON with an "error" that says what to do.</summary>
sealed class SearchServer(SearchService service, IPEndPoint address)
{
    // A character can take nine in an address.
    const int LongestAddress = 9 * HttpSearch.LongestQuery + 4096;

    static readonly TimeSpan TimeToFinish = TimeSpan.FromSeconds(5);

    /// <summary>Serves until it is cancelled, and then lets the requests that are under way finish.</summary>
    public async Task RunAsync(Action<string> listening, CancellationToken cancellation)
    {
        // An empty builder reads no settings from the environment, which could otherwise change the address.
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(address);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = HttpSearch.MostBodyBytes;
            kestrel.Limits.MaxRequestLineSize = LongestAddress;
        });
        builder.Services.AddRoutingCore();
        await using var app = builder.Build();
        app.Use(GuardAsync);
        app.MapGet("/search", SearchAsync);
        app.MapPost("/search", BatchAsync);
        app.MapGet("/health", HealthAsync);
        app.MapGet("/", Asset("page.html", "text/html"));
        app.MapGet("/page.css", Asset("page.css", "text/css"));
        app.MapGet("/page.js", Asset("page.js", "text/javascript"));
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new IOException(
                $"Cannot listen on {address}: {error.GetBaseException().Message.TrimEnd('.')}. "
                + "Choose another --port or --host.",
                error);
        }
        listening(app.Urls.First());
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var patience = new CancellationTokenSource(TimeToFinish);
        await app.StopAsync(patience.Token);
    }

    async Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        var response = context.Response;
        response.Headers.ContentSecurityPolicy = "default-src 'self'; img-src data:; frame-ancestors 'none'";
        response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            // Otherwise a web page could point its own name at this machine, and read the documents.
            if (IPAddress.IsLoopback(address.Address) && !IsLocal(context.Request.Host.Host))
                throw new BadHttpRequestException("Call this server localhost, or start it with --host.", 403);
            await next(context);
            if (!response.HasStarted && response.StatusCode >= 400)
                throw new BadHttpRequestException("The routes are /search and /health.", response.StatusCode);
        }
        catch (Exception error) when (StatusOf(error) is { } status)
        {
            response.StatusCode = status;
            await WriteAsync(context, new Failure(error.Message));
        }

        static bool IsLocal(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || host == "" || IPAddress.TryParse(host, out _);
    }

    static int? StatusOf(Exception error) => error switch
    {
        BadHttpRequestException bad => bad.StatusCode,
        InputException => 400,
        RankerFailedException => 500,
        HttpRequestException => 502,
        TimeoutException => 504,
        _ => null,
    };

    async Task SearchAsync(HttpContext context)
    {
        var request = HttpSearch.Of(context.Request.Query, service.Rankers);
        await WriteAsync(context, (await AnswerAsync(request, context))[0]);
    }

    async Task BatchAsync(HttpContext context)
    {
        var request = await HttpSearch.OfAsync(context.Request.Body, service.Rankers, context.RequestAborted);
        await WriteAsync(context, new Batch(await AnswerAsync(request, context)));
    }

    async Task<SearchResult[]> AnswerAsync(HttpSearch request, HttpContext context)
    {
        var hits = await service.SearchAsync(request.Ranker, request.Queries, request.Top, context.RequestAborted);
        return [.. request.Queries.Zip(hits, (query, found) => new SearchResult(query.Text, request.Ranker, found))];
    }

    Task HealthAsync(HttpContext context)
    {
        var stuck = service.IsStuck;
        context.Response.StatusCode = stuck ? 503 : 200;
        return WriteAsync(context, new Health(stuck ? "stuck" : "ok", service.DocumentCount, service.Rankers));
    }

    static Task WriteAsync(HttpContext context, object answer) =>
        context.Response.WriteAsJsonAsync(ResultJson.Of(answer), context.RequestAborted);

    static RequestDelegate Asset(string name, string type) => async context =>
    {
        context.Response.ContentType = $"{type}; charset=utf-8";
        await using var file = typeof(SearchServer).Assembly.GetManifestResourceStream($"serving/{name}")!;
        await file.CopyToAsync(context.Response.Body, context.RequestAborted);
    };

    sealed record Batch(SearchResult[] Results);

    sealed record Health(string Status, int Documents, IReadOnlyList<string> Rankers);

    sealed record Failure(string Error);
}
