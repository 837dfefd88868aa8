using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Writes the configuration that names every file and column as they were just found.</summary>
static partial class PinnedConfiguration
{
    static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Of(DatasetSpec spec, IEnumerable<FilePlan> files)
    {
        (string Key, string? Value)[] entries =
        [
            ("source", spec.Source is { } source ? Scalar(source) : null),
            ("name", spec.Name is { } name ? Scalar(name) : null),

            // A file inside an archive has no path, and the parts of a whole dataset are found by their shape.
            .. files.Where(file => Path.Exists(file.File) && !file.IsWholeDataset).Select(file =>
                (file.Schema.Name, (string?)Map([("path", Scalar(file.File)), ("columns", Columns(file))]))),
            ("fields", List(spec.Fields)),
            ("attributes", List(spec.Attributes)),
            ("grades", spec.Grades is { } grades ? Map(grades.Select(one => (one.Key, $"{one.Value}"))) : null),
            ("language", spec.Language is { } language ? Scalar(language) : null),
            ("fold_accents", spec.FoldAccents ? "true" : null),
            ("strip_html", spec.StripHtml ? "true" : null),
        ];
        var lines = entries.Where(entry => entry.Value is not null).Select(entry => $"{entry.Key}: {entry.Value}");
        return $"datasets:\n  - {string.Join("\n    ", lines)}\n";
    }

    /// <summary>A YAML list, or null for an empty one.</summary>
    public static string? List(IReadOnlyList<string> names) =>
        names.Count == 0 ? null : $"[{string.Join(", ", names.Select(Scalar))}]";

    static string Columns(FilePlan file)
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
        return Map(chosen.Where(role => role.Value != "").Select(role => (role.Key, Scalar(role.Value)))
            .Concat(open.Except(chosen.Keys).Select(role => (role, Schema.NoColumn))));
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
