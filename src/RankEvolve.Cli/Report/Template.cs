using System.Collections;
using System.Collections.Concurrent;
using System.Net;
using System.Text.RegularExpressions;

namespace RankEvolve.Cli.Report;

/// <summary>
/// Fills an embedded HTML file from an object's properties, in Mustache's notation: <c>{{Text}}</c>,
/// <c>{{&amp;Markup}}</c>, <c>{{#Each}}</c>, <c>{{^Unless}}</c> and <c>{{>file.html}}</c>. Text is always escaped,
/// and what is filled in is never read as a template.
/// </summary>
static partial class Template
{
    static readonly ConcurrentDictionary<string, string> Files = new();

    public static string Resource(string name) => Files.GetOrAdd(name, _ =>
    {
        using var reader = new StreamReader(typeof(Template).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    });

    public static string Render(string name, object model) => Fill(Resource(name), [model]);

    static string Fill(string template, object[] scopes) => Tag().Replace(template, tag =>
    {
        var (name, body) = (tag.Groups["name"].Value, tag.Groups["body"].Value);
        return tag.Groups["kind"].Value switch
        {
            "#" => string.Concat(Items(Find(name, scopes)).Select(item => Fill(body, [item, .. scopes]))),
            "^" => Items(Find(name, scopes)).Any() ? "" : Fill(body, scopes),
            ">" => Fill(Resource(name), scopes),
            "&" => $"{Find(name, scopes)}",
            _ => WebUtility.HtmlEncode($"{Find(name, scopes)}"),
        };
    });

    static object? Find(string name, object[] scopes)
    {
        foreach (var scope in scopes)
        {
            if (scope.GetType().GetProperty(name) is { } property)
                return property.GetValue(scope);
        }
        throw new KeyNotFoundException($"The report has no {name}.");
    }

    static IEnumerable<object> Items(object? value) => value switch
    {
        null or false or "" => [],
        IEnumerable items and not string => items.Cast<object>(),
        _ => [value],
    };

    [GeneratedRegex(
        @"\{\{(?<kind>[#^])(?<name>\w+)\}\}(?<body>.*?)\{\{/\k<name>\}\}|\{\{(?<kind>[>&]?)(?<name>[\w.]+)\}\}",
        RegexOptions.Singleline)]
    private static partial Regex Tag();
}
