using System.CommandLine;

namespace RankEvolve.Cli.Commands;

static class ClusterCommands
{
    public static IEnumerable<Command> All() => [WorkerCommand.Create()];
}
