using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Security.Cryptography;

namespace RankEvolve.Tests.Proposers;

/// <summary>A real Ollama on a free loopback port, with a context of 512 tokens and one model, "noise".</summary>
public sealed class RealOllama : IAsyncLifetime
{
    readonly TempFolder home = new();
    Process process;
    string url;

    /// <summary>Without an Ollama, asking for this skips the test.</summary>
    public string Url
    {
        get
        {
            Assert.SkipWhen(url is null, "No Ollama: put ollama on PATH.");
            return url;
        }
    }

    public async ValueTask InitializeAsync()
    {
        if (InstalledPrograms.Find("ollama") is not { } program)
            return;
        using (var probe = new TcpListener(IPAddress.Loopback, 0))
        {
            probe.Start();
            url = $"http://{probe.LocalEndpoint}";
        }
        var start = new ProcessStartInfo(program, "serve")
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["OLLAMA_HOST"] = url;
        start.Environment["OLLAMA_NO_CLOUD"] = "1";
        start.Environment["OLLAMA_CONTEXT_LENGTH"] = "512";
        start.Environment["OLLAMA_MODELS"] = home["models"];
        start.Environment["HOME"] = home.Path;

        // Whatever it might want from the internet goes no further than itself.
        start.Environment["HTTPS_PROXY"] = url;
        process = Process.Start(start);
        process.BeginOutputReadLine();
        var log = process.StandardError.ReadToEndAsync();

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(url) };
        while (!await AnswersAsync(http))
        {
            if (process.HasExited)
                throw new InvalidOperationException($"Ollama did not start: {await log}");
            await Task.Delay(100);
        }
        await CreateModelAsync(http);
    }

    public async ValueTask DisposeAsync()
    {
        if (process is not null)
        {
            process.Kill(entireProcessTree: true);
            await process.WaitForExitAsync();
            process.Dispose();
        }
        home.Dispose();
    }

    static async Task<bool> AnswersAsync(HttpClient http)
    {
        try
        {
            return await http.GetStringAsync("/api/version") != "";
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    static async Task CreateModelAsync(HttpClient http)
    {
        var weights = NoiseModel.Bytes();
        var digest = $"sha256:{Convert.ToHexStringLower(SHA256.HashData(weights))}";
        (await http.PostAsync($"/api/blobs/{digest}", new ByteArrayContent(weights))).EnsureSuccessStatusCode();
        (await http.PostAsJsonAsync("/api/create", new
        {
            model = "noise",
            files = new Dictionary<string, string> { ["noise.gguf"] = digest },
            template = "{{ range .Messages }}{{ .Content }}{{ end }}",
            parameters = new { num_thread = 1 },
            stream = false,
        })).EnsureSuccessStatusCode();
    }
}
