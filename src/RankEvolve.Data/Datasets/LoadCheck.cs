using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Something untidy in a collection, and what is done about it.</summary>
sealed record Finding(string One, string Many, string Handling)
{
    public static Finding AbsentDocument { get; } =
        new("judgment of an absent document", "judgments of absent documents", "counted as missed");

    public static Finding AbsentDocumentLeftOut { get; } = AbsentDocument with { Handling = "left out" };

    public static Finding AbsentQuery { get; } =
        new("judged query absent from the queries", "judged queries absent from the queries", "not run");

    public static Finding UnjudgedQuery { get; } = new("unjudged query", "unjudged queries", "not run");

    public static Finding Unranked { get; } =
        new("judged query without results", "judged queries without results", "scored 0");

    public static Finding RepeatedQuery { get; } = new("repeated query id", "repeated query ids", "the first is kept");

    public static Finding EmptyQuery { get; } = new("empty query", "empty queries", "scored 0");

    public static Finding NothingRelevant { get; } =
        new("query with no relevant document", "queries with no relevant document", "scored 0");

    public static Finding NothingRelevantSkipped { get; } = NothingRelevant with { Handling = "not run" };

    public static Finding SelfHit { get; } =
        new("query that is also a document", "queries that are also documents", "dropped from its own results");

    public static Finding RepeatedDocument { get; } =
        new("repeated document id", "repeated document ids", "the first is kept");

    public static Finding EmptyDocument { get; } = new("empty document", "empty documents", "never retrieved");
}

/// <summary>Gathers a dataset's findings into one line.</summary>
sealed class LoadCheck
{
    readonly OrderedDictionary<Finding, (long Count, string? Example)> findings = [];

    /// <summary>What needs a line of its own.</summary>
    public List<string> Notices { get; } = [];

    public static string Examples(IEnumerable<string> ids) =>
        ids.Take(3).ToList() is { Count: > 0 } some ? string.Join(", ", some.Select(Place.Quote)) : "none";

    public void Note(Finding finding, string? example, long count = 1)
    {
        if (count == 0)
            return;
        var known = findings.GetValueOrDefault(finding);
        findings[finding] = (known.Count + count, known.Example ?? example);
    }

    public void Note(SearchIndex index)
    {
        Note(Finding.RepeatedDocument, index.FirstRepeatedId, index.RepeatedIds);
        Note(Finding.EmptyDocument, null, index.EmptyDocuments);
    }

    public void Report(string dataset, Action<string> warn)
    {
        var described = findings.Select(found => Describe(found.Key, found.Value.Count, found.Value.Example));
        if (findings.Count > 0)
            warn($"{dataset}: {string.Join("; ", described)}.");
        foreach (var notice in Notices)
            warn($"{dataset}: {notice}");
    }

    static string Describe(Finding finding, long count, string? example) =>
        $"{count:N0} {(count == 1 ? finding.One : finding.Many)} "
        + $"({(example is null ? "" : $"{(count == 1 ? "" : "such as ")}{Place.Quote(example)}: ")}{finding.Handling})";
}
