using System.CommandLine;
using RankEvolve.Cli.Commands;

namespace RankEvolve.Cli;

static class CommandTree
{
    public static RootCommand Build()
    {
        var root = new RootCommand("Discover better lexical ranking functions by evolving their code.")
        {
            EvolveCommand.Create(),
            ResumeCommand.Create(),
            ExportCommand.Create(),
        };
        foreach (var command in EvaluationCommands.All().Concat(RewritingCommands.All()).Concat(ClusterCommands.All()))
            root.Add(command);
        return root;
    }
}
