using System.CommandLine;
using RankEvolve.Evaluation;
using RankEvolve.Data.Datasets;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Cli.Commands;

/// <summary>Flags that mean the same in every command that takes them.</summary>
static class CommonOptions
{
    public static Option<bool> Json { get; } = new("--json") { Description = "Print one JSON object." };

    public static Option<string[]> Datasets { get; } = List(
        "--datasets", "Catalog names, groups, folders or archives, with commas between. Add :train for that split.");

    public static Option<Protocol?> Protocol { get; } = new("--protocol")
    {
        Description = "The conventions to score under. The default is standard.",
        HelpName = "standard|paper",
    };

    public static Option<string?> Language { get; } = new Option<string?>("--language")
    {
        Description = "The language of the analyzer, such as german or cjk. The default is english.",
        HelpName = "name",
    };

    public static Option<string[]> Fields { get; } =
        List("--fields", "The columns to index, each as a field of its own. The default is a title and a text.");

    public static Option<string[]> Attributes { get; } =
        List("--attributes", "The columns of numbers, booleans or dates that a ranker may read.");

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

    public static RunSettings Settings(string? configuration) =>
        configuration is null ? new RunSettings() : ConfigFile.Load(configuration, Terminal.Warn);

    public static IReadOnlyList<DatasetSpec> Specs(IEnumerable<string>? sources) =>
        [.. (sources ?? []).Select(source => new DatasetSpec { Source = source })];
}
