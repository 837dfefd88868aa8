using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Writes the configuration that names every file and column as they were just found.</summary>
static partial class PinnedConfiguration
{
    static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>The spec with these files and their columns named.</summary>
    public static DatasetSpec Pin(DatasetSpec spec, IEnumerable<FilePlan> plans)
    {
        // A file inside an archive has no path, and the parts of a whole dataset are found by their shape.
        foreach (var plan in plans.Where(plan => Path.Exists(plan.File) && !plan.IsWholeDataset))
            spec = With(spec, plan.Schema.Kind, plan.File, Columns(plan));
        return spec;
    }

    public static DatasetSpec With(
        DatasetSpec spec, FileKind kind, string path, IReadOnlyDictionary<string, string> columns)
    {
        var file = new FileSpec { Path = path, Columns = columns };
        return kind switch
        {
            FileKind.Documents => spec with { Documents = file },
            FileKind.Queries => spec with { Queries = file },
            _ => spec with { Judgments = file },
        };
    }

    public static string Of(IReadOnlyList<DatasetSpec> datasets, params IReadOnlyList<DatasetSpec> heldOut) =>
        Section("datasets", datasets) + (heldOut.Count == 0 ? "" : Section("held_out", heldOut));

    /// <summary>A YAML list, or null for an empty one.</summary>
    public static string? List(IReadOnlyList<string> names) =>
        names.Count == 0 ? null : $"[{string.Join(", ", names.Select(Scalar))}]";

    static string Section(string key, IEnumerable<DatasetSpec> specs) =>
        $"{key}:\n{string.Concat(specs.Select(spec => $"  - {string.Join("\n    ", Lines(spec))}\n"))}";

    static IEnumerable<string> Lines(DatasetSpec spec)
    {
        (string Key, string? Value)[] entries =
        [
            ("source", spec.Source is { } source ? Scalar(source) : null),
            ("name", spec.Name is { } name ? Scalar(name) : null),
            ("weight", spec.Weight == 1 ? null : $"{spec.Weight}"),
            ("documents", File(spec.Documents)),
            ("queries", File(spec.Queries)),
            ("judgments", File(spec.Judgments)),
            ("fields", List(spec.Fields)),
            ("attributes", List(spec.Attributes)),
            ("grades", spec.Grades is { } grades ? Map(grades.Select(one => (one.Key, Grade(one.Value)))) : null),
            ("language", spec.Language is { } language ? Scalar(language) : null),
            ("fold_accents", spec.FoldAccents ? "true" : null),
            ("strip_html", spec.StripHtml ? "true" : null),
            ("vectors", spec.Vectors is { } vectors ? Scalar(vectors) : null),
            ("embed", spec.Embed is { } model ? Scalar(model) : null),
            ("embed_url", spec.EmbedUrl is { } url ? Scalar(url) : null),
            ("query_prefix", spec.QueryPrefix is { } before ? Scalar(before) : null),
            ("document_prefix", spec.DocumentPrefix is { } prefix ? Scalar(prefix) : null),
            ("signals", spec.Signals is { } runs ? Map(runs.Select(run => (run.Key, Scalar(run.Value)))) : null),
        ];
        return entries.Where(entry => entry.Value is not null).Select(entry => $"{entry.Key}: {entry.Value}");
    }

    static string Grade(double worth) => double.IsNaN(worth) ? Remedy.Blank : $"{worth}";

    static string? File(FileSpec? file)
    {
        if (file is null or { Columns.Count: 0 })
            return file is null ? null : Scalar(file.Path);
        var columns = Map(file.Columns.Select(role => (role.Key, Scalar(role.Value))));
        return Map([("path", Scalar(file.Path)), ("columns", columns)]);
    }

    static Dictionary<string, string> Columns(FilePlan file)
    {
        var chosen = file.Roles.Where(choice => file.Schema.Roles.Any(role => role.Name == choice.Role))
            .GroupBy(choice => choice.Role, choice => choice.Column)
            .ToDictionary(role => role.Key, role => string.Join('+', role));

        // Without these, a column that was passed over, or one added later, could take the role.
        string[] open = file.Schema.Kind switch
        {
            FileKind.Judgments => file.Has("clicks") || file.Has("event") ? ["query"] : ["query", "grade"],
            FileKind.Documents when !file.Has("field") => ["title", "text"],
            _ => [],
        };
        foreach (var role in open)
            chosen.TryAdd(role, Schema.NoColumn);
        return chosen.Where(role => role.Value != "").ToDictionary();
    }

    static string Map(IEnumerable<(string Key, string Value)> entries) =>
        $"{{ {string.Join(", ", entries.Select(entry => $"{Scalar(entry.Key)}: {entry.Value}"))} }}";

    // A JSON string is a YAML one.
    static string Scalar(string text) =>
        Plain().IsMatch(text) && !text.Equals("null", StringComparison.OrdinalIgnoreCase)
            ? text
            : JsonSerializer.Serialize(text, Readable);

    [GeneratedRegex(@"\A[\w./][\w./+-]*\z")]
    private static partial Regex Plain();
}
