using System.Text.Json.Nodes;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>The "analysis" settings of an index, to which analyzers are added with the parts that they need.</summary>
/// <param name="json">The settings so far.</param>
/// <param name="language">The documents'.</param>
/// <param name="prefix">Begins each new name, so that it is not one of the user's.</param>
sealed class AnalysisSettings(JsonObject json, Analyzer language, string prefix)
{
    // Pairs reach over up to six stop words in a row.
    public const int LongestShingle = 8;

    // Lucene refuses a document that has a term of over 32,766 bytes.
    const int LongestForm = 8000;
    const string Inner = """[^\x00-\x20.,;:!?"'()\[\]{}]""";

    /// <summary>Defines an analyzer that makes the channel's tokens, or as many as a query may have.</summary>
    public string Add(string name, ChannelRecipe channel, int? mostTokens = null, bool stripsHtml = false)
    {
        var analyzer = channel.Tokenization == Tokenization.Surface ? Surface() : Words(channel.Tokenization);
        if (stripsHtml)
            (analyzer["char_filter"] ??= new JsonArray()).AsArray().Insert(0, "html_strip");
        var filters = analyzer["filter"]!.AsArray();
        foreach (var filter in channel.Filters.SelectMany(Filters))
            filters.Add(filter);
        if (mostTokens is { } most)
            filters.Add(Filter($"first_{most}", new() { ["type"] = "limit", ["max_token_count"] = most }));
        return Define("analyzer", name, analyzer);
    }

    JsonObject Surface() => new()
    {
        ["tokenizer"] = Define("tokenizer", "forms", new()
        {
            ["type"] = "pattern",
            ["pattern"] = $@"{Inner}(?:[^\x00-\x20]*{Inner})?",
            ["group"] = 0,
        }),
        ["filter"] = new JsonArray(Truncate(LongestForm)),
    };

    JsonObject Words(Tokenization tokenization)
    {
        JsonArray before = [], filters = language.FoldsAccents ? ["asciifolding"] : [];
        if (tokenization == Tokenization.WordParts)
            before.Add(Define("char_filter", "word_parts", Replace(TokenFilters.PartBorder, " ")));
        if (Languages.Spaces(language.Name) is { } spaces)
            before.Add(Define("char_filter", "spaces", Replace(spaces, " ")));
        foreach (var (name, definition) in Languages.Filters(language.Name))
            filters.Add(definition is null ? name : Filter(name, definition));
        return new() { ["char_filter"] = before, ["tokenizer"] = "standard", ["filter"] = filters };
    }

    string[] Filters(TokenFilter filter) => filter.Kind switch
    {
        FilterKind.Lowercase => ["lowercase"],
        FilterKind.Prefixes => [Truncate(filter.Size)],

        // A word's grams come at one position, where a match would take them for synonyms. Shingling gives each its
        // own, and the shingles themselves are then dropped.
        FilterKind.Grams =>
        [
            Filter("mark_start", Replace("^", "^")),
            Filter(
                $"grams_{filter.Size}",
                new() { ["type"] = "ngram", ["min_gram"] = filter.Size, ["max_gram"] = filter.Size }),
            Filter("spread_out", new() { ["type"] = "shingle" }),
            Filter(
                "drop_shingles",
                new() { ["type"] = "keep_types", ["types"] = new JsonArray("shingle"), ["mode"] = "exclude" }),
        ],

        // A stop word leaves a hole. So shingles of every size are made, and those with two words at their ends and
        // only holes between are kept.
        _ =>
        [
            Filter("shingles", new()
            {
                ["type"] = "shingle",
                ["max_shingle_size"] = LongestShingle,
                ["output_unigrams"] = false,
                ["filler_token"] = "",
            }),
            Filter("pairs", Replace(@"(?s)^(?:([^ ]+) +([^ ]+)$|.*)", "$1 $2")),
            Filter("drop_blanks", new() { ["type"] = "length", ["min"] = 3 }),
        ],
    };

    string Truncate(int length) => Filter($"prefixes_{length}", new() { ["type"] = "truncate", ["length"] = length });

    static JsonObject Replace(string pattern, string replacement) =>
        new() { ["type"] = "pattern_replace", ["pattern"] = pattern, ["replacement"] = replacement };

    string Filter(string name, JsonObject definition) => Define("filter", name, definition);

    string Define(string kind, string name, JsonObject definition)
    {
        json.Open(kind)[prefix + name] = definition;
        return prefix + name;
    }
}
