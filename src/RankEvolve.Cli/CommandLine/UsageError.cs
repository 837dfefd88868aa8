using System.CommandLine;
using System.CommandLine.Parsing;
using RankEvolve.Data;

namespace RankEvolve.Cli.CommandLine;

/// <summary>What is wrong with a command line, in a sentence or two.</summary>
static class UsageError
{
    /// <summary>Null if nothing is wrong, or if the line asks for help.</summary>
    public static string? In(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.Action is ExampleHelp || Describe(parsed, command) is not { } error)
            return null;
        return $"{error}\nSee `rankevolve {(command is RootCommand ? "" : command.Name + " ")}--help`.";
    }

    static string? Describe(ParseResult parsed, Command command)
    {
        // The parser takes a mistyped option for an argument wherever one would fit. After "--" it is meant as one.
        var literal = parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Select(token => token.Value);
        var option = parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens.Select(token => token.Value))
            .Concat(parsed.UnmatchedTokens)
            .Except(literal)
            .FirstOrDefault(word => word is ['-', '-' or >= 'A', ..] && !word.Contains(' ') && !Path.Exists(word));
        if (command is RootCommand && parsed.UnmatchedTokens is [var typed, ..] && typed != option)
        {
            var known = command.Subcommands.Select(one => one.Name);
            return $"\"{typed}\" is not a command.{Spelling.Suggest(typed, known)}";
        }
        if (option is not null)
        {
            var known = command.Options.Select(one => one.Name).Append("--help");
            return $"\"{option}\" is not an option of this command.{Spelling.Suggest(option.Split('=')[0], known)}";
        }
        if (parsed.UnmatchedTokens is [var extra, ..])
            return $"\"{extra}\" is one argument too many. Quote text that has spaces, and join a list with commas.";

        return parsed.Errors is not [var first, ..] ? null : first.SymbolResult switch
        {
            ArgumentResult { Tokens: [], Parent: CommandResult } missing => $"{missing.Argument.Name} is missing.",
            OptionResult { Tokens: [], Implicit: false } bare => $"{bare.Option.Name} needs a value.",
            OptionResult { Tokens: [var value] } wrong when Completion.Choices(wrong.Option) is [_, ..] choices =>
                $"{wrong.Option.Name} takes one of {string.Join(", ", choices)}, not \"{value}\".",
            _ => first.Message,
        };
    }
}
