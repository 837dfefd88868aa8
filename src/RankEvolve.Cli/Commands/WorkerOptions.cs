using System.CommandLine;
using RankEvolve.Cluster.Coordinator;
using RankEvolve.Cluster.Server;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Cli.Commands;

/// <summary>The flags that say where rankers run, and within what limits.</summary>
static class WorkerOptions
{
    const double WorkerTimeoutSeconds = 30;

    public static Option<int?> Threads { get; } =
        CommonOptions.Positive<int>("--threads", "Threads to rank with. The default is every core.");

    public static Option<double?> Timeout { get; } =
        CommonOptions.Positive<double>("--timeout", "Seconds that one ranker may take on one dataset.");

    public static Option<int?> Memory { get; } = CommonOptions.Positive<int>(
        "--memory", "Megabytes that a ranker may use. The default is half of the machine's.");

    static Option<string?> Cluster { get; } = new("--cluster")
    {
        Description = "Rank on the workers of this NATS server, as in nats://host:4222. The default is this machine.",
        HelpName = "url",
    };

    static Option<double?> WorkerTimeout { get; } = CommonOptions.Positive<double>(
        "--worker-timeout",
        $"Seconds of silence before a cluster worker's job goes to another. The default is {WorkerTimeoutSeconds}.");

    public static void AddTo(Command command)
    {
        command.Add(Threads);
        command.Add(Timeout);
        command.Add(Memory);
        command.Add(Cluster);
        command.Add(WorkerTimeout);
    }

    public static ServerAddress Server(string url) => new(url, Environment.GetEnvironmentVariable);

    public static async Task<IRankingService> ConnectAsync(
        ParseResult parsed, WorkerLimits limits, CancellationToken cancellation)
    {
        if (parsed.GetValue(Cluster) is not { } url)
            return new LocalWorker(limits);

        // "Every core" means every core of the worker.
        if (parsed.GetValue(Threads) is null && limits.Threads == Environment.ProcessorCount)
            limits = limits with { Threads = int.MaxValue };
        var seconds = Math.Clamp(parsed.GetValue(WorkerTimeout) ?? WorkerTimeoutSeconds, 1, 86_400);
        var silence = TimeSpan.FromSeconds(seconds);
        return await ClusterRanking.ConnectAsync(Server(url), limits, silence, Terminal.Note, cancellation);
    }
}
