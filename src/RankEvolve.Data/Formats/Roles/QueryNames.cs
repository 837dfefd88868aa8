namespace RankEvolve.Data.Formats;

/// <summary>Finds the query that a judgment means, by its id or by its words however they were typed.</summary>
sealed class QueryNames
{
    readonly Dictionary<string, string> ids = [], words = [], texts = [], resolved = [];

    public QueryNames(IEnumerable<Topic> topics)
    {
        foreach (var topic in topics)
        {
            ids[topic.Id] = topic.Id;
            words.TryAdd(topic.Id, topic.Text);
            ids.TryAdd(KnownIds.Canonical(topic.Id), topic.Id);
        }
        Topics = topics;
    }

    public bool IsEmpty => ids.Count == 0;

    IEnumerable<Topic> Topics { get; }

    /// <summary>One spelling for texts that differ only in case, spacing or the composition of their accents.</summary>
    public static string Canonical(string text)
    {
        var visible = UnicodeText.Composed(text).Replace("\u200B", "").Replace('\0', ' ').ToLowerInvariant();
        return string.Join(' ', visible.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }

    public string? ById(string id) => ids.GetValueOrDefault(id) ?? ids.GetValueOrDefault(KnownIds.Canonical(id));

    /// <summary>The id of the query with these words, if there is one.</summary>
    public string? ByText(string text)
    {
        if (texts.Count == 0)
        {
            foreach (var topic in Topics)
                texts.TryAdd(Canonical(topic.Text), topic.Id);
        }
        return texts.GetValueOrDefault(Canonical(text)) ?? texts.GetValueOrDefault(Canonical(CsvCell.Unguarded(text)));
    }

    /// <summary>The id of a known query. An unknown one keeps the first spelling that was asked for.</summary>
    public string Resolve(string idOrText)
    {
        if (resolved.TryGetValue(idOrText, out var id))
            return id;
        id = ById(idOrText) ?? ByText(idOrText) ?? (texts[Canonical(idOrText)] = idOrText);
        return resolved[idOrText] = id;
    }

    /// <summary>Likewise for an id, of which "7" and "7.0" are two spellings.</summary>
    public string ResolveId(string id)
    {
        if (resolved.TryGetValue(id, out var known))
            return known;
        var canonical = KnownIds.Canonical(id);
        resolved.TryAdd(canonical, known = ById(id) ?? ByText(id) ?? resolved.GetValueOrDefault(canonical, id));
        return resolved[id] = known;
    }

    /// <summary>The first query with the same words as this one.</summary>
    public string FirstLike(string id) => words.TryGetValue(id, out var text) ? ByText(text)! : id;

    /// <summary>The share of a column's distinct values that name a known query.</summary>
    public double Share(InputColumn column) => column.Filled.Count == 0
        ? 0
        : column.Filled.Distinct().Average(value => (ById(value) ?? ByText(value)) is null ? 0.0 : 1);
}
