using System.Text.RegularExpressions;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Settings;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.Tests.Settings;

public class ShippedConfigTests
{
    static string Page(string name) => File.ReadAllText(Path.Combine(TestData.Repository, "docs", name));

    [Theory]
    [InlineData("bm25-freeform", "bm25", 300, "3 100 40 12 20 0.15 4 4")]
    [InlineData("bm25-composable", "bm25-composable", 200, "4 250 60 10 25 0.1 3 3")]
    [InlineData("bm25-constrained", "bm25-constrained", 200, "3 200 50 10 20 0.1 3 2")]
    [InlineData("ql-dirichlet", "ql-dirichlet", 200, "3 100 40 12 20 0.15 4 4")]
    public void The_papers_runs_have_the_papers_settings(string name, string seed, int steps, string sizes)
    {
        var run = ConfigFile.Load(Path.Combine(TestData.Repository, "configs", $"{name}.yaml"), Assert.Fail);
        SettingsCheck.Verify(run);

        Assert.Equal((seed, steps, Protocol.Paper), (Assert.Single(run.Seeds), run.Budget.Steps, run.Protocol));
        Assert.Equal(("paper-seen", "paper-held-out"), (run.Datasets.Single().Source, run.HeldOut.Single().Source));
        double? temperature = name is "bm25-composable" or "bm25-constrained" ? null : 0.85;
        Assert.Equal(("openai/gpt-5.2", temperature), (run.Model.Mix.Single().Name, run.Model.Temperature));
        var search = run.Search;
        Assert.Equal(
            sizes,
            $"{search.Islands} {search.PopulationSize} {search.ArchiveSize} {search.Bins} {search.MigrationInterval} "
            + $"{search.MigrationRate} {run.Prompt.TopPrograms} {run.Prompt.RandomPrograms}");
        Assert.Equal((0, 0, false), (run.Prompt.FailingQueries, run.ValidationShare, run.Model.Bandit));
        Assert.True(search is { Strategy: StrategyName.Islands, StallSteps: 0 });
        Assert.True(run.Search is { EarlyRejection: false, RejectSameRanking: false, Simplify: false });
        Assert.True(run.Search is { Repairs: 0, TuneEvaluations: 0, Parsimony: 0, RiskAversion: 0 });
        Assert.True(run.Search is { Pooling: 0, Smoothing: false });
    }

    [Fact]
    public void The_manual_names_every_key()
    {
        Type[] records =
        [
            typeof(RunSettings), typeof(ModelChoice), typeof(DatasetSpec), typeof(FileSpec),
            .. typeof(RunSettings).GetProperties().Select(p => p.PropertyType)
                .Where(t => t.Name.EndsWith("Settings", StringComparison.Ordinal)),
        ];
        var keys = records.SelectMany(record => SettingsBinder.Keys(record).Keys)
            .Concat(SettingsBinder.Shorthands.Keys)
            .Concat(OpenEvolveConfig.Equivalents.Keys);
        var page = Page("configuration.md");
        Assert.Equal([], keys.Where(key => !page.Contains($"`{key}`", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("configuration.md")]
    [InlineData("models.md")]
    public void The_manuals_examples_load(string page)
    {
        using var folder = new TempFolder();
        var examples = Regex.Matches(Page(page), "```yaml\n(.*?)```", RegexOptions.Singleline);
        Assert.NotEmpty(examples);
        Assert.All(examples, example =>
            SettingsCheck.Verify(ConfigFile.Load(folder.Write("run.yaml", example.Groups[1].Value), Assert.Fail)));
    }
}
