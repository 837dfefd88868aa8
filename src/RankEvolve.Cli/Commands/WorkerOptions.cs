using System.CommandLine;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Cli.Commands;

/// <summary>The flags that say where rankers run, and within what limits.</summary>
static class WorkerOptions
{
    /// <summary>For a ranker that a user chose, which may be meeting a large corpus.</summary>
    public const double PatientTimeoutSeconds = 3600;

    public static Option<int?> Threads { get; } =
        CommonOptions.Positive<int>("--threads", "Threads to rank with. The default is every core.");

    public static Option<double?> Timeout { get; } =
        CommonOptions.Positive<double>("--timeout", "Seconds that one ranker may take on one dataset.");

    public static Option<int?> Memory { get; } =
        CommonOptions.Positive<int>("--memory", "Megabytes that a ranker may use. The default is half of the machine's.");

    public static void AddTo(Command command)
    {
        command.Add(Threads);
        command.Add(Timeout);
        command.Add(Memory);
    }

    public static WorkerLimits Limits(ParseResult parsed) =>
        WorkerLimits.Of(parsed.GetValue(Timeout) ?? PatientTimeoutSeconds, parsed.GetValue(Memory), parsed.GetValue(Threads));

    public static Task<IRankingService> ConnectAsync(ParseResult parsed, WorkerLimits limits, CancellationToken cancellation) =>
        Task.FromResult<IRankingService>(new LocalWorker(limits));
}
