namespace RankEvolve.Data.Formats;

/// <summary>How a corpus's records become documents, beyond what their columns' names say.</summary>
sealed record DocumentOptions
{
    /// <summary>The column for a role.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    public IReadOnlyList<string> Fields { get; init; } = [];

    public IReadOnlyList<string> Attributes { get; init; } = [];

    public bool StripHtml { get; init; }

    /// <summary>Tells apart options that would make other documents of the same bytes.</summary>
    public IEnumerable<string> Keys => Columns.Select(column => $"{column.Key}={column.Value}")
        .Order(StringComparer.Ordinal)
        .Concat(Fields.Select(name => $"field {name}"))
        .Concat(Attributes.Select(name => $"attribute {name}"))
        .Concat(StripHtml ? ["strip_html"] : []);

    public DocumentOptions With(string role, string column) =>
        this with { Columns = new Dictionary<string, string>(Columns) { [role] = column } };
}
