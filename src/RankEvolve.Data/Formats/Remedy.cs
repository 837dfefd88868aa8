namespace RankEvolve.Data.Formats;

/// <summary>What a configuration could say about one file to get past a refusal.</summary>
sealed record Remedy(FileKind Kind, string Path, IReadOnlyDictionary<string, string> Columns)
{
    /// <summary>Stands where only the user knows what to write.</summary>
    public const string Blank = "FILL_IN";

    /// <summary>The words in the file that need a grade each.</summary>
    public IReadOnlyList<string> Ungraded { get; init; } = [];
}
