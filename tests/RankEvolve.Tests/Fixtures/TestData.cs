namespace RankEvolve.Tests;

/// <summary>The real test collections, which are not part of the repository.</summary>
static class TestData
{
    public static string Repository { get; } = FindRepository();

    /// <summary>A path under the data folder. Skips the test where there is no such folder.</summary>
    public static string At(params string[] parts)
    {
        var root = Environment.GetEnvironmentVariable("RANKEVOLVE_TEST_DATA")
            ?? Path.Combine(Repository, "..", "shared", "data");
        Assert.SkipUnless(Directory.Exists(root), "No test collections: set RANKEVOLVE_TEST_DATA to their folder.");
        return Path.GetFullPath(Path.Combine([root, .. parts]));
    }

    static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "RankEvolve.slnx")))
            folder = folder.Parent;
        return folder.FullName;
    }
}
