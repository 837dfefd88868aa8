using System.Text.Json.Nodes;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>
/// What a plan adds to an index and to a request: a field and a clause for each channel, and the prior.
/// </summary>
/// <param name="plan">The ranker.</param>
/// <param name="layout">The documents.</param>
/// <param name="prefix">Begins the name of everything that is added to the index.</param>
sealed class RankFields(Plan plan, DocumentLayout layout, string prefix = "rank_")
{
    readonly Painless painless = new(layout);

    public IEnumerable<string> Names => plan.Channels.Select(Name);

    /// <summary>The new fields that a field of the documents is copied to, each as many times as it counts.</summary>
    public IEnumerable<string> CopiesOf(string field) =>
        plan.Channels.SelectMany(channel => Enumerable.Repeat(Name(channel), channel.Copies(field)));

    // An analyzer's name may not begin with "_".
    public AnalysisSettings Analysis(JsonObject index) =>
        new(index.Open("settings", "analysis"), layout.Analyzer, prefix.TrimStart('_'));

    /// <summary>Adds the fields, with their analyzers and formulas, to the body that makes an index.</summary>
    public void AddTo(JsonObject index)
    {
        var (settings, analysis) = (index.Open("settings"), Analysis(index));
        foreach (var scored in plan.Channels)
        {
            var (name, recipe, _, weight, impact) = scored;
            index.Open("mappings", "properties")[Name(scored)] = new JsonObject
            {
                ["type"] = "text",
                ["index_options"] = "freqs",
                ["analyzer"] = analysis.Add(name, recipe, stripsHtml: layout.HasHtml),
                ["search_analyzer"] = analysis.Add($"{name}_query", recipe, plan.QueryTokens),
                ["similarity"] = Name(scored),
            };
            settings.Open("similarity")[Name(scored)] = new JsonObject
            {
                ["type"] = "scripted",
                ["weight_script"] = Json.Nest("source", painless.Weight(weight)),
                ["script"] = Json.Nest("source", painless.Impact(impact)),
            };
        }
        _ = int.TryParse($"{settings["max_shingle_diff"]}", out var allowed);
        settings["max_shingle_diff"] = Math.Max(allowed, AnalysisSettings.LongestShingle);

        // A scripted similarity shares its state between the threads of one search, which then give wrong scores.
        settings.Open("search", "concurrent_segment_search")["mode"] = "none";
    }

    public JsonArray Clauses(IEnumerable<ScoredChannel> channels) =>
        [.. channels.Select(channel => Json.Nest("match", Json.Nest(Name(channel), RequestBody.Placeholder)))];

    public JsonObject WithPrior(JsonObject query)
    {
        if (plan.Prior is not { } prior)
            return query;
        var script = Json.Nest("source", painless.Prior(prior));
        return Json.Nest("script_score", new JsonObject { ["query"] = query, ["script"] = script });
    }

    string Name(ScoredChannel channel) => prefix + channel.Name;
}
