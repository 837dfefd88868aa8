using RankEvolve.Evaluation.Formats;

namespace RankEvolve.Evaluation.Datasets;

/// <summary>Documents that are read only if no index of the same content is cached.</summary>
sealed record CorpusSource(string Name, Func<string> Hash, Func<IEnumerable<Document>> Read)
{
    public static CorpusSource OfFile(InputFile file, IReadOnlyDictionary<string, string> columns, Action<string> warn)
    {
        var files = file.Unpacked();
        return files is [var only]
            ? new CorpusSource(
                only.Name,
                () => Digest.Of([only.Hash(), only.Extension, .. Keys(columns)]),
                () => DocumentFiles.Read(only, columns, warn))
            : OfFolder(file.Name, CollectionFolder.WithoutCommonFolder(files), columns, warn);
    }

    public static CorpusSource OfFolder(
        string name, IReadOnlyList<InputFile> files, IReadOnlyDictionary<string, string> columns, Action<string> warn)
    {
        var chosen = DocumentFiles.Choose(files, warn);
        return new CorpusSource(
            name,
            () => Digest.Of(chosen.SelectMany(file => new[] { file.RelativePath, file.Hash() }).Concat(Keys(columns))),
            () => DocumentFiles.ReadFolder(chosen, columns, warn));
    }

    /// <summary>One corpus of all the parts' documents, each id prefixed with its part's name.</summary>
    public static CorpusSource Merge(string name, IReadOnlyList<(string Name, CorpusSource Corpus)> parts) => new(
        name,
        () => Digest.Of(parts.SelectMany(part => new[] { part.Name, part.Corpus.Hash() })),
        () => parts.SelectMany(part => part.Corpus.Read().Select(doc => doc with { Id = $"{part.Name}_{doc.Id}" })));

    static IEnumerable<string> Keys(IReadOnlyDictionary<string, string> columns) =>
        columns.Select(column => $"{column.Key}={column.Value}").Order(StringComparer.Ordinal);
}

/// <summary>A test collection as its files have it, before any protocol.</summary>
sealed record CollectionSource(string Name, CorpusSource Corpus, IReadOnlyList<Topic> Topics, Qrels Qrels)
{
    /// <summary>
    /// Whether the queries are known to include those of other splits, which are no cause for a warning.
    /// </summary>
    public bool HasOtherQueries { get; init; }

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

    /// <summary>Whether the queries are themselves documents of the corpus, under the same ids.</summary>
    public bool QueriesAreDocuments => Name.Split('/')[^1].ToLowerInvariant() is "arguana" or "quora";
}
