using RankEvolve.Evolution.Prompts;

namespace RankEvolve.Tests.Manual;

public class ApiPageTests
{
    [Fact]
    public void The_api_page_is_what_the_source_says_or_else_is_written_anew()
    {
        var path = Path.Combine(TestData.Repository, "docs", "api.md");
        var page = $"""
            # The ranker API

            The tests generate this page from the source. [Writing a ranker](rankers.md) shows it in use.
            {Sections(ApiReference.Text)}
            """.ReplaceLineEndings("\n");

        var committed = File.ReadAllText(path).ReplaceLineEndings("\n");
        if (committed != page)
            File.WriteAllText(path, page);

        Assert.True(committed == page, "docs/api.md was out of date, and has been written anew. Commit it.");
    }

    static string Sections(string reference) => string.Concat(
        from line in reference.Split('\n')
        let parts = line.Split(" // ", 2)
        let signature = parts[0].Trim().Replace("class ", "").Replace("struct ", "")
        select line[0] == ' ' ? $"- `{signature}`: {parts[1]}\n" : $"\n## `{signature}`\n\n{parts[1]}\n\n")
        .Replace("\n\n\n", "\n\n");
}
