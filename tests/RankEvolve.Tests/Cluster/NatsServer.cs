using System.Diagnostics;
using NATS.Client.Core;
using NATS.Client.JetStream;

namespace RankEvolve.Tests.Cluster;

/// <summary>A real nats-server on a free loopback port. Skips the test where none is installed.</summary>
sealed class NatsServer : IDisposable
{
    static readonly string Program = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
        .Append("/usr/sbin")
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "nats-server.exe" : "nats-server"))
        .FirstOrDefault(File.Exists);

    readonly TempFolder folder = new();
    readonly string[] arguments;
    readonly string login;
    Running process;

    NatsServer(bool jetStream, string token)
    {
        arguments = [$"-js={jetStream}", .. token is null ? [] : (string[])["-auth", token]];
        login = token is null ? "" : $"{token}@";
    }

    public int Port { get; private set; } = -1;

    public string Url => $"nats://{login}127.0.0.1:{Port}";

    public static async Task<NatsServer> StartAsync(string config = "", bool jetStream = true, string token = null)
    {
        Assert.SkipWhen(Program is null, "There is no nats-server on the PATH. Debian's package is nats-server.");
        var server = new NatsServer(jetStream, token);
        server.folder.Write("nats.conf", config);
        await server.LaunchAsync();
        return server;
    }

    /// <summary>Kills the server, and starts it again on the same port with the same files.</summary>
    public Task RestartAsync()
    {
        process.Dispose();
        return LaunchAsync();
    }

    public NatsConnection Connect() => new(NatsOpts.Default with { Url = Url });

    /// <summary>The streams that hold anything but corpora and queries.</summary>
    public async Task<List<string>> RunStreamsAsync()
    {
        await using var client = Connect();
        return await new NatsJSContext(client).ListStreamNamesAsync()
            .Where(name => name != "OBJ_rankevolve-inputs").ToListAsync();
    }

    public void Dispose()
    {
        process.Dispose();
        folder.Dispose();
    }

    async Task LaunchAsync()
    {
        string[] place = ["-a", "127.0.0.1", "-p", $"{Port}", "-sd", folder["store"], "-c", folder["nats.conf"]];
        process = new Running(Process.Start(new ProcessStartInfo(Program, [.. arguments, .. place])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        }));
        var line = await process.Log.HearAsync("Listening for client connections");
        Port = int.Parse(line[(line.LastIndexOf(':') + 1)..], null);
        await process.Log.HearAsync("Server is ready");
    }
}
