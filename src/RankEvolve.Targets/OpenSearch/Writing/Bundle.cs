using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RankEvolve.Evaluation;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A ranker as OpenSearch's files: the body that makes an index, those that search it, and a guide.</summary>
abstract partial class Bundle(Plan plan)
{
    protected const string IndexFile = "index.json", RequestFile = "request.json", TemplateFile = "template.json";
    protected const string WiderFile = "wider-request.json", UsageFile = "USAGE.md";

    public Plan Plan => plan;

    public abstract JsonObject Index { get; }

    public abstract RequestBody Request { get; }

    /// <summary>Each file's name and text.</summary>
    public abstract OrderedDictionary<string, string> Files();

    /// <exception cref="InputException">The user's own files would be lost.</exception>
    public void Write(string path)
    {
        if (File.Exists(Path.Combine(path, RequestFile)) && !File.Exists(Path.Combine(path, UsageFile)))
            throw new InputException($"{path} has a {RequestFile} that ship did not write. Give --out another folder.");
        var files = Files();
        using var folder = new WholeFolder(path, [UsageFile, IndexFile, RequestFile, TemplateFile, WiderFile]);
        foreach (var (name, text) in files)
            File.WriteAllText(folder[name], text);
        folder.Commit();
    }

    /// <summary>A page of Resources, with a value for each {{name}} that has one.</summary>
    public static string Page(string resource, Dictionary<string, string> values)
    {
        using var page = new StreamReader(typeof(Bundle).Assembly.GetManifestResourceStream(resource)!);
        return Blank().Replace(page.ReadToEnd(), blank => values.GetValueOrDefault(blank.Groups[1].Value, blank.Value));
    }

    protected static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"`{name}`"));

    [GeneratedRegex(@"\{\{(\w+)\}\}")]
    private static partial Regex Blank();
}
