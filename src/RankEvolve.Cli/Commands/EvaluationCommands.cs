using System.CommandLine;

namespace RankEvolve.Cli.Commands;

static class EvaluationCommands
{
    public static IEnumerable<Command> All() => [];
}
