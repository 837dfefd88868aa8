using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>A test collection as its files have it, before any protocol.</summary>
sealed record CollectionSource(string Name, CorpusSource Corpus, IReadOnlyList<Topic> Topics, Qrels Qrels)
{
    /// <summary>
    /// Whether the queries are known to include those of other splits, which are no cause for a warning.
    /// </summary>
    public bool HasOtherQueries { get; init; }

    /// <summary>How each of its files was read.</summary>
    public IReadOnlyList<FilePlan> Plans { get; init; } = [];

    /// <summary>The records that the topics were read from, for their vectors.</summary>
    public IEnumerable<Row> QueryRows { get; init; } = [];

    public IReadOnlyList<string> UnreadFiles { get; init; } = [];

    public static CollectionSource Merge(string name, IReadOnlyList<CollectionSource> parts)
    {
        var qrels = new Qrels();
        foreach (var part in parts)
        {
            foreach (var (query, judged) in part.Qrels.Grades)
                qrels.Grades[$"{part.Name}_{query}"] = judged.ToDictionary(j => $"{part.Name}_{j.Key}", j => j.Value);
        }
        var corpus = CorpusSource.Merge(name, [.. parts.Select(part => (part.Name, part.Corpus))]);
        var topics =
            parts.SelectMany(part => part.Topics.Select(topic => topic with { Id = $"{part.Name}_{topic.Id}" }));
        return new CollectionSource(name, corpus, [.. topics], qrels) { HasOtherQueries = parts[0].HasOtherQueries };
    }
}

/// <summary>A dataset's collections, with the conventions that its benchmark sets.</summary>
sealed record DatasetSource(string Name, string Suite, IReadOnlyList<CollectionSource> Parts)
{
    /// <summary>The lowest grade that counts for recall under the standard protocol. 0 means any above 0.</summary>
    public int RelevanceLevel { get; init; }

    /// <summary>Whether its benchmark says that the queries are documents too, under the same ids.</summary>
    public bool QueriesAreDocuments => Name is "beir/arguana" or "beir/quora";
}
