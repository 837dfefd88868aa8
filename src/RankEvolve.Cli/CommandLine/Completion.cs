using System.CommandLine;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Cli.CommandLine;

/// <summary>Shell completion. Each script asks this program for the words, so it never goes out of date.</summary>
static class Completion
{
    /// <summary>
    /// Starts a request: then come the finished words, and last the word under the cursor behind an equals sign, since
    /// some shells drop an empty argument. With no answer, the shell completes a file's name.
    /// </summary>
    public const string Request = "__complete";

    static readonly string[] Shells = ["bash", "zsh", "fish", "powershell"];

    static readonly Argument<string> Shell =
        new Argument<string>("SHELL") { Description = "The shell to write the script for." }
            .AcceptOnlyFromAmong(Shells);

    public static Command Create()
    {
        var command = new Command(
            "completion",
            "Print a script that makes a shell complete commands, flags, rankers and datasets.\n"
            + "Example: rankevolve completion bash > ~/.local/share/bash-completion/completions/rankevolve")
        {
            Shell,
        };
        command.SetAction(parsed =>
        {
            var name = $"completion.{parsed.GetValue(Shell)}";
            using var script = new StreamReader(typeof(Completion).Assembly.GetManifestResourceStream(name)!);
            Console.Out.Write(script.ReadToEnd().ReplaceLineEndings("\n"));
        });
        return command;
    }

    public static IEnumerable<string> Suggest(Command root, string[] before, string current)
    {
        var command = root.Subcommands.FirstOrDefault(one => one.Name == before.FirstOrDefault()) ?? root;
        var (option, position) = ((Option?)null, 0);

        // Bash makes three words of --flag=value.
        foreach (var word in before.Skip(1).Where(word => word != "="))
        {
            position += option is null && !word.StartsWith('-') ? 1 : 0;
            option = command.Options.FirstOrDefault(one => one.Name == word && one.ValueType != typeof(bool));
        }

        var argument = command.Arguments.ElementAtOrDefault(position)
            ?? command.Arguments.LastOrDefault(last => last.Arity.MaximumNumberOfValues > 1);
        var start = current.LastIndexOf(',') + 1;
        var typed = current[start..];
        var words = option is not null ? Values(option.Name, typed).Concat(Choices(option))
            : current.StartsWith('-') ? command.Options.Select(one => one.Name).Append("--help")
            : command == root ? root.Subcommands.Select(one => one.Name)
            : Values(argument?.Name, typed);
        return words.Where(word => word.StartsWith(typed, StringComparison.Ordinal))
            .Select(word => current[..start] + word).Distinct().Order(StringComparer.Ordinal);
    }

    /// <summary>The values of an option that takes a member of an enum.</summary>
    public static string[] Choices(Option option) =>
        (Nullable.GetUnderlyingType(option.ValueType) ?? option.ValueType) is { IsEnum: true } type
            ? Array.ConvertAll(Enum.GetNames(type), name => name.ToLowerInvariant())
            : [];

    static IEnumerable<string> Values(string? name, string typed) => name switch
    {
        "RANKER" or "BASELINE" or "--ranker" or "--seed" or "--baseline" =>
            RankerSource.BuiltInNames.Concat(Paths(typed, ".cs")),
        "CORPUS" or "--datasets" or "--held-out" => DatasetAddress.KnownNames.Concat(Paths(typed, "")),
        "--language" => Analyzer.Languages,
        "--model" => ["offline", "exchange", "command", "openai/", "anthropic/", "ollama/"],
        "SHELL" => Shells,
        _ => [],
    };

    static IEnumerable<string> Paths(string typed, string extension)
    {
        var folder = typed[..(typed.LastIndexOfAny(['/', Path.DirectorySeparatorChar]) + 1)];
        var place = new DirectoryInfo(folder.Length > 0 ? folder : ".");
        return !place.Exists ? [] : place.EnumerateFileSystemInfos("*", new EnumerationOptions())
            .Where(entry => entry is DirectoryInfo || entry.Name.EndsWith(extension, StringComparison.Ordinal))
            .Where(entry => !entry.Name.Any(char.IsControl))
            .Select(entry => folder + entry.Name + (entry is DirectoryInfo ? "/" : ""));
    }
}
