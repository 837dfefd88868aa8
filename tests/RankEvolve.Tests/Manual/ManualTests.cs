using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using RankEvolve.Cli;
using RankEvolve.Cli.CommandLine;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Tests.Manual;

public class ManualTests
{
    public static TheoryData<string> PagesWithCommands => [.. Commands().Select(command => command.Page).Distinct()];

    /// <summary>
    /// Runs a page's commands in order. Public benchmarks give way to a small dataset and paid models to a loopback
    /// server, and searches are cut short. A command that needs a person, a server or an agent is only parsed.
    /// </summary>
    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public async Task The_commands_of_a_page_work(string page)
    {
        using var reader = new ReadersFolder();
        using var model = new ModelServer("No idea.");
        foreach (var (_, line) in Commands().Where(command => command.Page == page))
        {
            var redirect = line.Split(" > ");
            List<string> words = [.. CommandLineParser.SplitCommandLine(redirect[0]).Skip(1)];
            Assert.Null(UsageError.In(CommandTree.Parse(words)));
            if (words.Intersect(["serve", "import", "--cluster", "--verify", "--command", "exchange"]).Any())
                continue;

            await reader.ProvideAsync(words);
            var run = await Tool.FinishAsync(Tool.Start(Shortened(words, model.BaseUrl), folder: reader.Folder.Path));

            Assert.True(run.Status == 0, $"{line}\n{run.Error}");
            if (redirect is [_, var file])
                reader.Folder.Write(file, run.Output);
        }
    }

    [Fact]
    public void Every_configuration_loads()
    {
        using var folder = new TempFolder();

        Assert.All(Pages.Blocks("yaml"), block =>
            Assert.NotEmpty(ConfigFile.Load(folder.Write("run.yaml", block.Text), _ => { }).Seeds));
    }

    [Fact]
    public void Every_whole_ranker_compiles_and_finds_a_document()
    {
        var rankers = Pages.Blocks("csharp").Where(block => block.Text.Contains(": Ranker")).ToList();

        Assert.NotEmpty(rankers);
        Assert.All(rankers, block =>
        {
            var compiled = RankerCompiler.Compile(block.Text);
            using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);
            var index = SearchIndex.Build([new("a", "a large mug", "Mug"), new("b", "a cap")]);
            Assert.Equal("a", Assert.Single(index.Use(ranker.Create).Search("mugs")).Id);
        });
    }

    [Fact]
    public void The_library_page_shows_the_sample_as_it_is() => Assert.Contains(
        ("library.md", File.ReadAllText(Path.Combine(TestData.Repository, "samples", "Search", "Program.cs"))),
        Pages.Blocks("csharp"));

    [Fact]
    public void Every_link_leads_to_a_file_and_heading_and_the_readme_lists_every_page()
    {
        foreach (var page in Pages.Files)
        {
            Assert.All(Regex.Matches(File.ReadAllText(page), @"\]\((?!https:)([^)#]*)#?([^)]*)\)"), link =>
            {
                var (file, anchor) = (link.Groups[1].Value, link.Groups[2].Value);
                var target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page), file);
                Assert.True(
                    Path.Exists(target) && (anchor == "" || Anchors(target).Contains(anchor)), $"{page}: {link}");
            });
        }
        var readme = File.ReadAllText(Pages.Files.First());
        Assert.All(Pages.Files.Skip(1), page => Assert.Contains($"(docs/{Pages.NameOf(page)})", readme));

        static IEnumerable<string> Anchors(string file) => File.ReadLines(file).Where(line => line.StartsWith('#'))
            .Select(line => Regex.Replace(line.TrimStart('#').Trim().ToLowerInvariant(), @"[^\w -]", ""))
            .Select(heading => heading.Replace(' ', '-'));
    }

    static IEnumerable<(string Page, string Line)> Commands() =>
        from block in Pages.Blocks("sh")
        where block.Page != TutorialTests.Shop
        from line in block.Text.Replace("\\\n", "").Split('\n')
        let command = Regex.Replace(
            line.Split(" # ")[0].Trim(), "^dotnet run --project src/RankEvolve.Cli --", "rankevolve")
        where command.StartsWith("rankevolve ", StringComparison.Ordinal)
        select (block.Page, command);

    static string[] Shortened(List<string> words, string server)
    {
        words = words.ConvertAll(word => Regex.IsMatch(word, "^(beir/|paper-)") ? "my-data" : word);
        if (words is ["evolve", var config, ..] && config.StartsWith("configs/", StringComparison.Ordinal))
            words = ["evolve", Path.Combine(TestData.Repository, config), "--datasets", "my-data",
                "--held-out", "dotnet/data"];
        if (words.IndexOf("--steps") is >= 0 and var at)
            words.RemoveRange(at, 2);
        return words[0] switch
        {
            "evolve" => [.. words, "--steps", "3", "--base-url", server],
            "resume" => [.. words, "--steps", "4"],
            "tune" when !words.Contains("--evaluations") => [.. words, "--evaluations", "4"],
            _ => [.. words],
        };
    }
}
