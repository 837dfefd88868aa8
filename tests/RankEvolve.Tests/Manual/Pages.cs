using System.Text.RegularExpressions;

namespace RankEvolve.Tests.Manual;

/// <summary>The README and the pages under docs/.</summary>
static class Pages
{
    public static IEnumerable<string> Files =>
        Directory.GetFiles(Path.Combine(TestData.Repository, "docs"), "*.md").Order()
            .Prepend(Path.Combine(TestData.Repository, "README.md"));

    public static IEnumerable<(string Page, string Text)> Blocks(string language) =>
        from file in Files
        from block in Regex.Matches(
            File.ReadAllText(file), $"^```{language}\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)
        select (Path.GetFileName(file), block.Groups[1].Value);
}
