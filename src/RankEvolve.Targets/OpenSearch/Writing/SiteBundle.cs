using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Targets.Plans;
using static RankEvolve.Targets.OpenSearch.Json;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A user's own index and request, with a ranker added. Their query still decides what matches.</summary>
sealed class SiteBundle : Bundle
{
    readonly RankFields added;

    /// <exception cref="InputException">The ranker reads a field that the index lacks.</exception>
    public SiteBundle(Plan plan, DocumentLayout layout, Site site)
        : base(plan with { Channels = [.. plan.Channels.Where(one => layout.Fields.Sum(one.Copies) > 0)] })
    {
        Site = site;
        var kinds = Plan.Attributes.ToDictionary(name => name, name => KindOf(site.Index, name));
        added = new(Plan, layout with { Kinds = kinds }, FreePrefix(site.Index));
        Index = NeedsReindexing ? WithFields(layout) : site.Index.Body;
        Request = Reordered(site.Request.Request);
        if (site.Origin.CanWiden && WiderQuery.Of(site.Request, site.Index) is { } wider)
            WiderRequest = Reordered(wider);
    }

    public Site Site { get; }

    public override JsonObject Index { get; }

    public override RequestBody Request { get; }

    /// <summary>Finds more, for a query that gets less than a page.</summary>
    public RequestBody? WiderRequest { get; }

    public bool NeedsReindexing => Plan.Channels.Count > 0;

    /// <summary>What the change costs on a copy, if that was measured.</summary>
    public SiteCost? Cost { get; set; }

    public override OrderedDictionary<string, string> Files()
    {
        var files = new OrderedDictionary<string, string>
        {
            [IndexFile] = Json.Page(Index),
            [RequestFile] = Json.Page(Request.Body),
            [UsageFile] = new SiteUsage(Site, [.. added.Names], WiderRequest is not null, Cost).Text(),
        };
        if (WiderRequest is not null)
            files[WiderFile] = Json.Page(WiderRequest.Body);
        return files;
    }

    // A search of all fields passes over those that begin with "_". So ours change none of the user's other searches.
    static string FreePrefix(SiteIndex index) => Enumerable.Range(1, int.MaxValue)
        .Select(round => round == 1 ? "rank_" : $"rank{round}_")
        .Where(prefix => !Line(index.Body).Contains($"\"{prefix}", StringComparison.Ordinal))
        .Select(prefix => $"_{prefix}")
        .First();

    static AttributeKind KindOf(SiteIndex index, string attribute) => index.Find(attribute)?.AttributeKind
        ?? throw new InputException(
            $"The ranker reads the attribute \"{attribute}\", which is no number, boolean or date in the index.");

    JsonObject WithFields(DocumentLayout layout)
    {
        var index = new SiteIndex(Site.Index.Body.Copy());
        foreach (var name in layout.Fields)
        {
            var field = index.Find(name)
                ?? throw new InputException($"The ranker reads the field \"{name}\", which the index does not have.");
            if (added.CopiesOf(name).Any())
                field.Mapping["copy_to"] = List([.. field.CopiedTo, .. added.CopiesOf(name)]);
        }
        added.AddTo(index.Body);
        return index.Body;
    }

    RequestBody Reordered(RequestBody request)
    {
        if (Plan is { Channels: [], Prior: null })
            return request;

        // A boost would scale only a part of some queries, such as a function_score that adds.
        var own = request.Body["query"]!;
        var weighed = new JsonObject { ["query"] = own.DeepClone(), ["weight"] = Plan.ProductionWeight };
        var query = Nest("function_score", weighed);
        if (NeedsReindexing)
            query = Nest("bool", new JsonObject { ["must"] = query, ["should"] = added.Clauses(Plan.Channels) });

        var body = request.Body.Copy();
        body["query"] = added.WithPrior(query);
        if (body["highlight"] is JsonObject highlight)
            highlight["highlight_query"] ??= own.DeepClone();
        return new(body);
    }
}

/// <summary>An index's size and a request's median round trip, before and after.</summary>
sealed record SiteCost(long? BytesBefore, long? BytesAfter, double MsBefore, double MsAfter);
