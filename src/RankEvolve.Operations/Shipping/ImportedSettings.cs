using RankEvolve.Data.Datasets;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Operations.Shipping;

/// <summary>The settings that suit a site, where the user gave none.</summary>
sealed class ImportedSettings
{
    // Each is more for a search to try, and more to overfit.
    const int MostAttributes = 8;

    // A request for this many hits feeds another stage, and is no page for a person.
    const int ManyHits = 50;

    public ImportedSettings(Site site, SiteColumns columns, DatasetSpec dataset)
    {
        var analysis = site.Index.Searched(site.Request).Select(site.Index.AnalysisOf).DefaultIfEmpty("").ToList();
        Dataset = dataset with
        {
            Attributes = dataset.Attributes is [] ? [.. Attributes(site, columns)] : dataset.Attributes,
            Language = dataset.Language ?? SiteLanguage.Of(analysis[0], columns.Sample),
            FoldAccents = analysis.Exists(parts => parts.Contains("folding", StringComparison.Ordinal)),
            StripHtml = analysis.Exists(parts => parts.Contains("html_strip", StringComparison.Ordinal)),
        };
        var hits = site.Request.PageSize;
        Objective = hits < ManyHits ? "ndcg@10" : $"{{ recall@{hits}: 0.8, ndcg@10: 0.2 }}";
    }

    public DatasetSpec Dataset { get; }

    /// <summary>As a configuration has it.</summary>
    public string Objective { get; }

    /// <summary>Those that the request names come first. Ids are numbers that say nothing.</summary>
    static IEnumerable<string> Attributes(Site site, SiteColumns columns)
    {
        var request = Json.Line(site.Request.Query);
        return columns.Attributes
            .Where(name => name != site.Origin.IdField && !IsId(name))
            .OrderByDescending(name => request.Contains(name, StringComparison.Ordinal))
            .Take(MostAttributes);

        static bool IsId(string name) =>
            name.Split('.', '_')[^1] is "id" or "ID" || name.EndsWith("Id", StringComparison.Ordinal);
    }
}
