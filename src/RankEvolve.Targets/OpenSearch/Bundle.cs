using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Targets.Planning;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A ranker as the bodies of two requests: one that makes an index, and one that stores a template.</summary>
sealed class Bundle
{
    static readonly string[] UsualFields = ["title", "text"];

    static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    readonly DocumentLayout layout;
    readonly Painless painless;

    /// <exception cref="TargetException">One request cannot express the ranker.</exception>
    /// <exception cref="InputException">The ranker does not fit the documents.</exception>
    public Bundle(CompiledRanker ranker, DocumentLayout layout)
    {
        (this.layout, painless) = (layout, new(layout));
        Translation = Translator.Plan(ranker, Fields = layout.Fields.Count > 0 ? layout.Fields : UsualFields);
        if (Translation.NamedFields.Except(Fields).FirstOrDefault() is { } absent)
        {
            throw new InputException(
                $"The ranker reads the field \"{absent}\", and the documents have {string.Join(", ", Fields)}. "
                + "Give --fields as when it was evolved: all of them, in order.");
        }
        Attributes = [.. Translation.Attributes];
        CheckNames();
        (Index, Template) = (IndexBody(), TemplateBody());
    }

    public Plan Translation { get; }

    public IReadOnlyList<string> Fields { get; }

    /// <summary>Those that the ranker reads.</summary>
    public IReadOnlyList<string> Attributes { get; }

    public JsonObject Index { get; }

    public JsonObject Template { get; }

    public static string Text(JsonNode json) => json.ToJsonString(Readable) + "\n";

    public void Write(string folder)
    {
        WholeFile.Write(Path.Combine(folder, "index.json"), Text(Index));
        WholeFile.Write(Path.Combine(folder, "template.json"), Text(Template));
        WholeFile.Write(Path.Combine(folder, "USAGE.md"), Instructions());
    }

    string Instructions()
    {
        var example = new JsonObject(Fields.Select(name => KeyValuePair.Create(name, (JsonNode?)"An example"))
            .Concat(Attributes.Select(name => KeyValuePair.Create(name, (JsonNode?)1))));
        using var page = new StreamReader(typeof(Bundle).Assembly.GetManifestResourceStream("opensearch-usage.md")!);

        // The usual encoder escapes an apostrophe, so no name can end the shell's quotes.
        return page.ReadToEnd()
            .Replace("{{language}}", layout.Analyzer.Name)
            .Replace("{{channels}}", string.Join(", ", Translation.Channels.Select(channel => $"`{channel.Name}`")))
            .Replace("{{tokens}}", $"{Translation.QueryTokens}")
            .Replace("{{document}}", example.ToJsonString());
    }

    void CheckNames()
    {
        if (layout.Analyzer == Analyzer.Paper)
            throw new InputException("OpenSearch lacks the paper protocol's analyzer. Use the standard protocol.");
        var names = Fields.Concat(Attributes).Concat(Translation.Channels.Select(channel => channel.Name)).ToList();

        // A template would read braces as its own, and "a" cannot be both text and the object that holds "a.b".
        var unfit = names.Find(name => name.AsSpan().ContainsAny('{', '}')
            || names.Count(other => other == name || other.StartsWith(name + ".", StringComparison.Ordinal)) > 1);
        if (unfit is not null)
        {
            throw new InputException(
                $"\"{unfit}\" cannot name a field in OpenSearch: it has a brace, or clashes with another. Rename it.");
        }
    }

    JsonObject IndexBody()
    {
        var analysis = new AnalysisSettings(layout.Analyzer);
        JsonObject properties = [], similarities = [];
        foreach (var field in Fields)
        {
            var copies =
                Translation.Channels.SelectMany(channel => Enumerable.Repeat(channel.Name, channel.Copies(field)));
            properties[field] = new JsonObject
            {
                ["type"] = "text",
                ["index"] = false,
                ["copy_to"] = new JsonArray([.. copies.Select(name => (JsonNode)name)]),
            };
        }
        foreach (var attribute in Attributes)
            properties[attribute] = new JsonObject { ["type"] = "float" };
        foreach (var (name, channel, _, weight, impact) in Translation.Channels)
        {
            properties[name] = new JsonObject
            {
                ["type"] = "text",
                ["index_options"] = "freqs",
                ["analyzer"] = analysis.Add(name, channel),
                ["search_analyzer"] = analysis.Add($"{name}_query", channel, Translation.QueryTokens),
                ["similarity"] = name,
            };
            similarities[name] = new JsonObject
            {
                ["type"] = "scripted",
                ["weight_script"] = Nest("source", painless.Weight(weight)),
                ["script"] = Nest("source", painless.Impact(impact)),
            };
        }
        return new()
        {
            ["settings"] = new JsonObject
            {
                ["number_of_shards"] = 1,
                ["max_shingle_diff"] = AnalysisSettings.LongestShingle,
                ["similarity"] = similarities,
                ["analysis"] = analysis.Json,
            },
            ["mappings"] = new JsonObject { ["properties"] = properties },
        };
    }

    JsonObject TemplateBody()
    {
        var matches = Translation.Channels.Select(channel => Nest("match", Nest(channel.Name, "{{query}}")));
        var query = Nest("bool", Nest("should", new JsonArray([.. matches])));
        if (Translation.Prior is { } prior)
        {
            var script = Nest("source", painless.Prior(prior));
            query = Nest("script_score", new JsonObject { ["query"] = query, ["script"] = script });
        }
        var source = new JsonObject { ["size"] = "{{size}}{{^size}}10{{/size}}", ["query"] = query };
        return Nest("script", new JsonObject { ["lang"] = "mustache", ["source"] = source });
    }

    static JsonObject Nest(string key, JsonNode value) => new() { [key] = value };
}
