using System.IO.Enumeration;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A user's settings and mapping, as the body that makes another index like theirs.</summary>
sealed record SiteIndex(JsonObject Body)
{
    // The server sets these itself, or they tell of the index's past.
    static readonly string[] OwnSettings =
    [
        "uuid", "creation_date", "provided_name", "version", "history", "resize", "shrink", "blocks", "remote_store",
        "verified_before_close", "routing_num_shards",
    ];

    public List<SiteField> Fields { get; } = [.. SiteField.In(Body["mappings"])];

    /// <summary>The most hits that one search may ask for.</summary>
    public int Window =>
        int.TryParse($"{Body.At("settings", "max_result_window")}", out var most) ? most : ServerIndex.Window;

    /// <param name="name">What the user calls it.</param>
    /// <param name="indexes">What the server says of that name: an entry for each index behind it.</param>
    /// <exception cref="InputException">It cannot be copied.</exception>
    public static SiteIndex Of(string name, JsonObject indexes)
    {
        var all = indexes.Select(index => index.Value).ToList();
        if (all is not [{ } first, ..] || first.At("settings", "index") is not JsonObject given)
            throw new InputException($"{name} names no index. Name one index, or an alias.");
        if (all.Exists(other => !JsonNode.DeepEquals(other.At("mappings"), first["mappings"])))
        {
            throw new InputException(
                $"{name} stands for {string.Join(", ", indexes.Select(index => index.Key))}, whose mappings differ. "
                + "Import one of them.");
        }
        var filters = all.ConvertAll(one => one.At("aliases", name, "filter"));
        if (filters.Exists(filter => !JsonNode.DeepEquals(filter, filters[0])))
            throw new InputException($"{name} filters each of its indexes in another way. Import one of them.");
        if ($"{first.At("mappings", "_source", "enabled")}" == "false")
            throw new InputException($"{name} does not keep its documents' _source, so they cannot be read.");

        var settings = given.Copy();
        foreach (var key in OwnSettings)
            settings.Remove(key);
        (settings.At("routing", "allocation") as JsonObject)?.Remove("initial_recovery");
        return new(new JsonObject { ["settings"] = settings, ["mappings"] = first["mappings"]?.DeepClone() });
    }

    public SiteField? Find(string name) => Fields.Find(field => field.Name == name);

    /// <exception cref="InputException">One of them is not in the mapping, or is of the wrong type.</exception>
    public void Require(IEnumerable<string> fields, IEnumerable<string> attributes)
    {
        var own = Fields.Where(field => field.Source == field.Name && (field.IsText || field.Type == "keyword"));
        Check(fields, own, "text or keyword");
        Check(attributes, Fields.Where(field => field.AttributeKind is not null), "number, boolean or date");

        static void Check(IEnumerable<string> named, IEnumerable<SiteField> fit, string kind)
        {
            var names = fit.Select(field => field.Name).ToList();
            if (named.Except(names).FirstOrDefault() is { } unfit)
                throw new InputException($"The index has no {kind} \"{unfit}\". It has: {string.Join(", ", names)}.");
        }
    }

    /// <summary>The fields of text in which a request looks for a user's words, or all if it names none.</summary>
    public List<SiteField> Searched(SiteRequest request)
    {
        var patterns = request.SearchedFields().Select(name => $"{Find(name)?.Mapping["path"] ?? name}");
        var texts = Fields.FindAll(field => field.IsText && !field.Name.StartsWith('_'));
        var named = patterns.SelectMany(pattern => texts.Where(field => Matches(pattern, field))).Distinct().ToList();
        return named.Count > 0 ? named : texts;

        // A search_as_you_type field has unlisted ones below it.
        static bool Matches(string pattern, SiteField field) =>
            FileSystemName.MatchesSimpleExpression(pattern.Split("._")[0], field.Name, ignoreCase: false);
    }

    /// <summary>The documents' own fields whose text reaches these, directly or by copy_to.</summary>
    public List<string> SourcesOf(IEnumerable<SiteField> searched) =>
    [
        .. searched.SelectMany(target =>
                Fields.Where(field => field.CopiedTo.Contains(target.Source)).Prepend(target))
            .Select(field => field.Source)
            .Distinct(),
    ];

    /// <summary>All that defines how a field's text is analysed, as one text in which to look for names.</summary>
    public string AnalysisOf(SiteField field)
    {
        var analysis = Body.At("settings", "analysis");
        var name = $"{field.Mapping["analyzer"] ?? "default"}";
        if (analysis.At("analyzer", name) is not { } analyzer)
            return name;
        var parts = from kind in (string[])["char_filter", "tokenizer", "filter"]
                    from part in analyzer[kind].Items()
                    let definition = analysis.At(kind, $"{part}")
                    select definition is null ? $"{part}" : Names(definition);
        return string.Join(' ', parts.Prepend(Names(analyzer))).ToLowerInvariant();

        // Lists of words and synonyms could hold anything.
        static string Names(JsonNode definition) =>
            string.Join(' ', definition.Members().Select(member => member.Value).OfType<JsonValue>());
    }
}
