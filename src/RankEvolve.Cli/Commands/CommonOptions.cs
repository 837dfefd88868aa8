using System.CommandLine;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Cli.Commands;

/// <summary>Flags that mean the same in every command that takes them.</summary>
static class CommonOptions
{
    public static Option<bool> Json { get; } = new("--json") { Description = "Print one JSON object." };

    /// <summary>Prints an operation's result: as JSON with <c>--json</c>, and otherwise for a reader.</summary>
    public static void Print<T>(this ParseResult parsed, T result, Action<T> forReader)
        where T : notnull
    {
        if (parsed.GetValue(Json))
            Terminal.Print(ResultJson.Of(result));
        else
            forReader(result);
    }

    /// <summary>The terminal, and the workers that the flags name.</summary>
    public static Caller Caller(this ParseResult parsed) => new(
        Terminal.Note,
        Terminal.Warn,
        new DownloadBar(),
        (limits, cancellation) => WorkerOptions.ConnectAsync(parsed, limits, cancellation));

    /// <summary>An option that takes values with commas between, and may be given more than once.</summary>
    public static Option<string[]> List(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "a,b",
        CustomParser = result =>
        [
            .. result.Tokens.SelectMany(token => Path.Exists(token.Value)
                ? [token.Value]
                : token.Value.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)),
        ],
    };

    /// <summary>An option whose value, if it is given, must be above zero.</summary>
    public static Option<T?> Positive<T>(string name, string description)
        where T : struct, System.Numerics.INumber<T> => new(name)
        {
            Description = description,
            HelpName = "n",
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                if (T.TryParse(text, null, out var value) && value > T.Zero && T.IsFinite(value))
                    return value;
                result.AddError(
                    $"{name} takes a {(T.One / (T.One + T.One) == T.Zero ? "whole " : "")}number above 0, not "
                    + $"\"{text}\".");
                return null;
            },
        };
}
