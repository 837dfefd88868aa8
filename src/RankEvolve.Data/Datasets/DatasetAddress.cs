using RankEvolve.Data.Catalog;

namespace RankEvolve.Data.Datasets;

/// <summary>A dataset's name or path, and its split.</summary>
sealed record DatasetAddress(string Location, string Split)
{
    /// <summary>A known name wins over a folder of that name, which "./" reaches.</summary>
    public bool IsName => KnownNames.Contains(Location);

    public static IEnumerable<string> KnownNames =>
        SdkDocs.Names.Append(SdkDocs.Suite).Concat(BenchmarkCatalog.Public.Names);

    /// <summary>What follows the dataset's name in results.</summary>
    public string Suffix => Split == CollectionFolder.DefaultSplit ? "" : $":{Split}";

    public static DatasetAddress Parse(string source, string baseFolder)
    {
        source = source.Trim();
        var colon = source.LastIndexOf(':');
        var hasSplit = colon > 0 && colon < source.Length - 1 && source.IndexOfAny(['/', '\\'], colon) < 0
            && !Path.Exists(Absolute(source, baseFolder));
        return hasSplit
            ? new DatasetAddress(source[..colon], source[(colon + 1)..])
            : new DatasetAddress(source, CollectionFolder.DefaultSplit);
    }

    /// <summary>Also expands "~", which no shell does inside a list or a configuration.</summary>
    public static string Absolute(string path, string baseFolder)
    {
        if (path.Length == 0 || path.Contains('\0'))
            throw new InputException("A dataset's name or path is empty or not valid. Look for a stray comma.");
        return path.StartsWith("~/", StringComparison.Ordinal)
            ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), path[2..])
            : Path.GetFullPath(path, baseFolder);
    }

    /// <summary>What does not exist stays as typed, for the message that says so.</summary>
    public string Anchored(string baseFolder) =>
        (!IsName && Absolute(Location, baseFolder) is var path && Path.Exists(path) ? path : Location) + Suffix;
}
