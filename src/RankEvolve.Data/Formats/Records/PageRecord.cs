using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace RankEvolve.Data.Formats;

/// <summary>Reads a text file, Markdown file or HTML page as one record, whose id is its path.</summary>
static partial class PageRecord
{
    /// <summary>The parent of columns that describe a document and are not its text.</summary>
    public const string Metadata = "metadata.";

    public static IReadOnlyList<string> Extensions { get; } =
        [".txt", ".md", ".markdown", ".text", ".rst", ".mdx", ".html", ".htm", ".xhtml"];

    public static bool IsMetadata(InputColumn column) => column.Name.StartsWith(Metadata, StringComparison.Ordinal);

    public static bool IsPage(InputFile file) => Extensions.Contains(file.Extension);

    public static bool IsHtml(InputFile file) => file.Extension is ".html" or ".htm" or ".xhtml";

    /// <summary>Null if the file holds TREC documents after all.</summary>
    public static Row? Read(InputFile file, Action<string> warn)
    {
        using var input = new TextInput(file, warn);
        if (input.SkipSpace() == '<' && input.Window.StartsWith("<DOC>"u8))
            return null;
        var text = input.ReadToEnd().ReplaceLineEndings("\n").Trim();
        var matter = FrontMatter(ref text);
        var title = matter.GetValueOrDefault("title")?.FirstOrDefault() ?? "";
        if (IsHtml(file))
        {
            (var own, text) = HtmlText.Read(text);
            title = own.Length > 0 ? own : title;
        }
        else if (text.StartsWith("# ", StringComparison.Ordinal)
            && text[2..].Split('\n', 2, StringSplitOptions.TrimEntries) is var parts
            && (title == "" || title == parts[0]))
        {
            (title, text) = (parts[0], parts.ElementAtOrDefault(1) ?? "");
        }
        matter.Remove("title");
        return new Row(
            new Place(file.Name, 1),
            ["id", "title", "text", .. matter.Keys.Select(key => Metadata + key)],
            [file.RelativePath, title, text,
                .. matter.Values.Select(all => all is [var one] ? one : (object)all.ToArray())]);
    }

    /// <summary>Takes the settings off the top of a page, and returns the values under each key.</summary>
    static OrderedDictionary<string, List<string>> FrontMatter(ref string text)
    {
        var matter = new OrderedDictionary<string, List<string>>(StringComparer.OrdinalIgnoreCase);
        if (Fenced().Match(text) is not { Success: true } found)
            return matter;
        text = text[found.Length..].TrimStart();
        var block = found.Groups[2].Value;
        try
        {
            Parse(found.Groups[1].Value == "+++" ? Setting().Replace(block, "$1: $2") : block, matter);
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            // Site generators forgive what YAML does not, such as a colon in a title.
            foreach (Match line in Setting().Matches(block))
                matter[line.Groups[1].Value] = [line.Groups[2].Value.Trim(' ', '"', '\'')];
        }
        return matter;
    }

    static void Parse(string yaml, OrderedDictionary<string, List<string>> matter)
    {
        var (parser, depth) = (new Parser(new StringReader(yaml)), 0);
        List<string>? values = null;
        while (parser.MoveNext() && parser.Current is { } current)
        {
            // The stream and the document are the first two levels.
            depth += current.NestingIncrease;
            if (current is Scalar key && depth == 3 && values is null)
            {
                matter[key.Value] = values = [];
                continue;
            }
            if (current is Scalar value)
                values?.Add(value.Value);
            if (depth == 3)
                values = null;
        }
    }

    // A rule above a paragraph is no front matter, so the first line must be a setting or a comment.
    [GeneratedRegex(@"\A(---|\+\+\+) *\n+((?:#[^\n]*\n+)*[\w""-]+ *[:=].*?)\n(?:---|\+\+\+|\.\.\.) *(?:\n|\z)",
        RegexOptions.Singleline | RegexOptions.NonBacktracking)]
    private static partial Regex Fenced();

    [GeneratedRegex(@"^([\w-]+) *[:=] *(.*)$", RegexOptions.Multiline)]
    private static partial Regex Setting();
}
