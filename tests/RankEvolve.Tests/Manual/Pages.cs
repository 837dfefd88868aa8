using System.Text.RegularExpressions;

namespace RankEvolve.Tests.Manual;

/// <summary>The README and the pages under docs/.</summary>
static class Pages
{
    public static IEnumerable<string> Files =>
        Directory.GetFiles(Path.Combine(TestData.Repository, "docs"), "*.md", SearchOption.AllDirectories).Order()
            .Prepend(Path.Combine(TestData.Repository, "README.md"));

    /// <summary>Its path from docs/, with forward slashes.</summary>
    public static string NameOf(string file) =>
        Path.GetRelativePath(Path.Combine(TestData.Repository, "docs"), file).Replace('\\', '/');

    public static string Block(string page, string language, string containing) =>
        Blocks(language).Single(block => block.Page == page && block.Text.Contains(containing)).Text;

    public static IEnumerable<(string Page, string Text)> Blocks(string language) =>
        from file in Files
        from block in Regex.Matches(
            File.ReadAllText(file), $"^```{language}\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)
        select (NameOf(file), block.Groups[1].Value);
}
