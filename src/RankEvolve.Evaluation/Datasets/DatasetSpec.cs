namespace RankEvolve.Evaluation.Datasets;

/// <summary>A dataset as the user names it: by <see cref="Source"/>, by its files, or by both.</summary>
sealed record DatasetSpec
{
    /// <summary>A catalog name, a group, a built-in name, a folder or an archive, with an optional ":split".</summary>
    public string? Source { get; init; }

    public string? Name { get; init; }

    /// <summary>How much the dataset counts in the objective.</summary>
    public double Weight { get; init; } = 1;

    public FileSpec? Documents { get; init; }

    public FileSpec? Queries { get; init; }

    public FileSpec? Judgments { get; init; }
}

/// <summary>A file, with the column that plays each role (id, title, text; query, document, grade).</summary>
sealed record FileSpec
{
    public required string Path { get; init; }

    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();
}
