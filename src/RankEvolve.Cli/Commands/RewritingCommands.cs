using System.CommandLine;

namespace RankEvolve.Cli.Commands;

static class RewritingCommands
{
    public static IEnumerable<Command> All() => [TuneCommand.Create(), SimplifyCommand.Create()];
}
