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
            "Discover better ranking functions by evolving their code.\n"
            + "Example: rankevolve evolve --steps 100")
        {
            InspectCommand.Create(),
            EvolveCommand.Create(),
            ResumeCommand.Create(),
            McpCommand.Create(),
            ReportCommand.Create(),
            ExportCommand.Create(),
            ImportCommand.Create(),
            ShipCommand.Create(),
            TuneCommand.Create(),
            SimplifyCommand.Create(),
            EvaluateCommand.Create(),
            CompareCommand.Create(),
            ScoreCommand.Create(),
            SearchCommand.Create(),
            ServeCommand.Create(),
            RankersCommand.Create(),
            DatasetsCommand.Create(),
            WorkerCommand.Create(),
            Completion.Create(),
        };
        root.Options.OfType<HelpOption>().Single().Action = new ExampleHelp();
        return root;
    }

    /// <summary>A word that starts with @ is a query or a path, and never a file of more arguments.</summary>
    public static ParseResult Parse(IReadOnlyList<string> arguments) =>
        Build().Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
}
