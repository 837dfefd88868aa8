namespace RankEvolve.Tests;

static class InstalledPrograms
{
    /// <summary>The path of the first of these that is on PATH, or null.</summary>
    public static string Find(params string[] names) => names
        .SelectMany(_ => Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator),
            (name, folder) => Path.Combine(folder, name))
        .FirstOrDefault(File.Exists);
}
