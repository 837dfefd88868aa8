using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace RankEvolve.Cli.CommandLine;

/// <summary>The usual help, but with a description's example at the end of its page, and not in lists.</summary>
sealed class ExampleHelp : SynchronousCommandLineAction
{
    public const string Marker = "\nExample: ";

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var command = parseResult.CommandResult.Command;
        var examples = command.Description!.Split(Marker)[1..];
        foreach (var each in command.Subcommands.Append(command))
            each.Description = each.Description!.Split(Marker)[0];

        var status = new HelpAction().Invoke(parseResult);
        foreach (var example in examples)
            parseResult.InvocationConfiguration.Output.WriteLine($"Example: {example}");
        return status;
    }
}
