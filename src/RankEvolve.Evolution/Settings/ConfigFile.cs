using System.Text;
using System.Text.RegularExpressions;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace RankEvolve.Evolution.Settings;

/// <summary>Reads a run's settings from YAML, ours or OpenEvolve's.</summary>
static partial class ConfigFile
{
    const int MostDepth = 64;

    /// <summary>A limit that the file does not state is as in <paramref name="usual"/>.</summary>
    /// <exception cref="InputException">The file cannot be read, or a key or value is wrong.</exception>
    public static RunSettings Load(string path, Action<string> notice, LimitSettings? usual = null)
    {
        var root = new ConfigNode(path, 1, "", Parse(path));

        // The binder writes into the records that it starts from, so it gets a copy.
        var binder = new SettingsBinder { Settings = new() { Limits = usual is null ? new() : usual with { } } };
        var settings = OpenEvolveConfig.Recognises(root)
            ? OpenEvolveConfig.Read(root, binder, notice)
            : binder.Read(root);
        settings = Anchor(settings, Path.GetDirectoryName(Path.GetFullPath(path))!);

        if (SettingsCheck.Problems(settings).FirstOrDefault() is { } problem)
            throw (binder.Origin(problem.Key) ?? root with { Key = problem.Key }).Error(problem.Cause);
        return settings;
    }

    /// <summary>Makes paths absolute, so that the file means the same from any working folder.</summary>
    static RunSettings Anchor(RunSettings settings, string folder) => settings with
    {
        Seeds = [.. settings.Seeds.Select(seed =>
            seed.EndsWith(".cs", StringComparison.OrdinalIgnoreCase) ? DatasetAddress.Absolute(seed, folder) : seed)],
        Baseline = settings.Baseline is { } baseline && DatasetAddress.Absolute(baseline, folder) is var file
            && File.Exists(file) ? file : settings.Baseline,
        Datasets = [.. settings.Datasets.Select(dataset => dataset.Anchor(folder))],
        HeldOut = [.. settings.HeldOut.Select(dataset => dataset.Anchor(folder))],
        Prompt = settings.Prompt with
        {
            Templates = settings.Prompt.Templates is { } path ? DatasetAddress.Absolute(path, folder) : null,
        },
    };

    static YamlNode Parse(string path)
    {
        var text = Tidy(Read(path));
        var (stream, parser) = (new YamlStream(), new Parser(new StringReader(text)));
        try
        {
            CheckDepth(path, text);
            stream.Load(parser);
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            // The parser places every misplaced tab on the first line.
            var line = error.Message.Contains(" tab ", StringComparison.Ordinal)
                ? LineAt(text, TabIndent().Match(text).Index)
                : (error as YamlException)?.End.Line ?? parser.Current?.End.Line ?? 1;
            var cause = error is YamlException ? error.Message.TrimEnd('.') : "a bracket or quote is left open";
            throw new InputException(
                $"{path}, line {line}: this is not valid YAML ({cause}). Write each key once, indent with spaces, " +
                "and put a value that holds \": \" or a backslash in single quotes.", error);
        }

        var documents = stream.Documents.Select(document => document.RootNode)
            .Where(node => node is not YamlScalarNode { Value: null or "" })
            .ToList();
        return documents.Count <= 1
            ? documents.FirstOrDefault() ?? new YamlMappingNode()
            : throw new InputException(
                $"{path}, line {documents[1].Start.Line}: a second YAML document starts. Remove its --- line.");
    }

    // Loading recurses, and a stack overflow cannot be caught. Any other fault is left for it to report.
    static void CheckDepth(string path, string text)
    {
        var parser = new Parser(new StringReader(text));
        try
        {
            for (var depth = 0; parser.MoveNext() && parser.Current is { } next; depth += next.NestingIncrease)
            {
                if (depth > MostDepth)
                {
                    throw new InputException($"{path}, line {next.Start.Line}: this nests more than {MostDepth} deep, "
                        + "which is the limit. Look for brackets that are not closed.");
                }
            }
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
        }
    }

    static string Read(string path)
    {
        string text;
        try
        {
            text = File.ReadAllText(path, Encoding.UTF8);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "this is a folder."
                : File.Exists(path) ? error.Message
                : "there is no such file.";
            throw new InputException($"{path}: {cause} Name a YAML configuration file.", error);
        }

        var garbled = text.AsSpan().IndexOfAny('\uFFFD', '\0');
        return garbled < 0
            ? text
            : throw new InputException(
                $"{path}, line {LineAt(text, garbled)}: the text is not UTF-8. Save the file as UTF-8.");
    }

    static int LineAt(string text, int index) => text.AsSpan(0, index).Count('\n') + 1;

    // Text pasted from a web page has no-break spaces. Python's parser, unlike ours, lets the later lines of a quoted
    // message go without an indent, which is not part of the value either way.
    static string Tidy(string text) => QuotedMessage().Replace(
        NoBreakSpace().Replace(text, " "),
        message => message.Value.Replace("\n", $"\n {message.Groups["indent"]}"));

    [GeneratedRegex("""^(?<indent> *)\w*system_message: +"(?:[^"\\]|\\[\s\S])*["]""", RegexOptions.Multiline)]
    private static partial Regex QuotedMessage();

    [GeneratedRegex(@"(?<=^[ \u00A0]*|[:-])\u00A0", RegexOptions.Multiline)]
    private static partial Regex NoBreakSpace();

    [GeneratedRegex(@"^ *\t", RegexOptions.Multiline)]
    private static partial Regex TabIndent();
}
