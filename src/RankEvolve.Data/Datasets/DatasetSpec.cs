using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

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

    /// <summary>Queries as users ask them, without judgments. They show whether learning will carry over.</summary>
    public FileSpec? Traffic { get; init; }

    /// <summary>The columns to index, each as a field of its own, in place of a title and a text.</summary>
    public IReadOnlyList<string> Fields { get; init; } = [];

    /// <summary>The columns that give each document a number.</summary>
    public IReadOnlyList<string> Attributes { get; init; } = [];

    /// <summary>The analyzer's language, where it is not the run's.</summary>
    public string? Language { get; init; }

    public bool FoldAccents { get; init; }

    public bool StripHtml { get; init; }

    /// <summary>What each word or number in the judgments is worth, if not what it says.</summary>
    public IReadOnlyDictionary<string, double>? Grades { get; init; }

    /// <summary>A folder with the documents' and queries' vectors, or the column that holds them.</summary>
    public string? Vectors { get; init; }

    /// <summary>The model that embeds whatever has no vector.</summary>
    public string? Embed { get; init; }

    /// <summary>That model's server, where it is not the provider's usual one.</summary>
    public string? EmbedUrl { get; init; }

    /// <summary>What that model wants before a query.</summary>
    public string? QueryPrefix { get; init; }

    public string? DocumentPrefix { get; init; }

    /// <summary>Run files with other systems' scores, by the names that rankers ask for.</summary>
    public IReadOnlyDictionary<string, string>? Signals { get; init; }

    public DocumentOptions DocumentOptions() => new()
    {
        Columns = Documents?.Columns ?? new Dictionary<string, string>(),
        Fields = Fields,
        Attributes = Attributes,
        StripHtml = StripHtml,
    };

    /// <summary>The same dataset with absolute paths, so that it means the same from any working folder.</summary>
    public DatasetSpec Anchor(string baseFolder)
    {
        baseFolder = Path.GetFullPath(baseFolder);
        return this with
        {
            Source = Source is null ? null : DatasetAddress.Parse(Source, baseFolder).Anchored(baseFolder),
            Documents = Documents?.Anchor(baseFolder),
            Queries = Queries?.Anchor(baseFolder),
            Judgments = Judgments?.Anchor(baseFolder),
            Vectors = Vectors is not null && VectorFiles.IsPath(Vectors, baseFolder) ? Absolute(Vectors) : Vectors,
            Embed = Embed?.Split('/', 2) is ["onnx", not "" and var folder] ? $"onnx/{Absolute(folder)}" : Embed,
            Signals = Signals?.ToDictionary(signal => signal.Key, signal => Absolute(signal.Value)),
            Traffic = Traffic?.Anchor(baseFolder),
        };

        string Absolute(string path) => DatasetAddress.Absolute(path, baseFolder);
    }
}

/// <summary>A file, with the column that plays each role (id, title, text; query, document, grade).</summary>
sealed record FileSpec
{
    public required string Path { get; init; }

    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    public FileSpec Anchor(string baseFolder) => this with { Path = DatasetAddress.Absolute(Path, baseFolder) };
}
