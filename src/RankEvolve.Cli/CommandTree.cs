using System.CommandLine;
using System.CommandLine.Help;
using RankEvolve.Cli.CommandLine;
using RankEvolve.Cli.Commands;

namespace RankEvolve.Cli;

static class CommandTree
{
    public static RootCommand Build()
    {
        var root = new RootCommand(
            "Discover better lexical ranking functions by evolving their code.\n"
            + "Example: rankevolve evolve --steps 100");
        Command[] commands =
        [
            EvolveCommand.Create(),
            ResumeCommand.Create(),
            ReportCommand.Create(),
            ExportCommand.Create(),
            SearchCommand.Create(),
            RankersCommand.Create(),
            .. EvaluationCommands.All(),
            .. RewritingCommands.All(),
            .. ClusterCommands.All(),
            Completion.Create(),
        ];
        foreach (var command in commands)
            root.Add(command);
        var worker = commands.Single(command => command.Name == "worker");
        if (!worker.Description!.Contains(ExampleHelp.Marker, StringComparison.Ordinal))
            worker.Description += $"{ExampleHelp.Marker}rankevolve worker --cluster nats://host:4222";
        root.Options.OfType<HelpOption>().Single().Action = new ExampleHelp();
        return root;
    }

    /// <summary>A word that starts with @ is a query or a path, and never a file of more arguments.</summary>
    public static ParseResult Parse(IReadOnlyList<string> arguments) =>
        Build().Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
}
