namespace RankEvolve.Data;

/// <summary>The folder that holds downloads and analysed corpora.</summary>
static class Home
{
    public static string Folder =>
        Variable("RANKEVOLVE_HOME") is { } chosen ? Path.GetFullPath(chosen) : Path.Combine(Caches, "rankevolve");

    static string Caches
    {
        get
        {
            var user = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
            if (OperatingSystem.IsWindows())
                return Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData);
            if (OperatingSystem.IsMacOS())
                return Path.Combine(user, "Library", "Caches");
            return Variable("XDG_CACHE_HOME") ?? Path.Combine(user, ".cache");
        }
    }

    static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } v ? v : null;
}
