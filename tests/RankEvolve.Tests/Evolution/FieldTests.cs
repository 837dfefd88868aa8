using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Seeds;

namespace RankEvolve.Tests.Evolution;

public sealed class FieldTests : IDisposable
{
    readonly TempFolder folder = new();

    // Eight products match each query about equally well, and the most popular is the relevant one.
    public FieldTests()
    {
        var random = new Random(16);
        var products =
            Enumerable.Range(0, 1600).Select(n => (Id: n, Kind: n / 8, Popularity: random.Next(1000))).ToList();
        folder.Write("data/documents.csv", "id,name,about,popularity,noise\n" + string.Concat(products.Select(one =>
            $"p{one.Id},w{one.Kind}x item,{string.Join(' ', Enumerable.Repeat("filler", random.Next(5, 9)))} "
            + $"w{one.Kind}x,{one.Popularity},{random.Next(1000)}\n")));
        folder.Write("data/judgments.csv", "query_text,doc_id,grade\n" + string.Concat(products.GroupBy(one => one.Kind)
            .Select(kind => $"the w{kind.Key}x,p{kind.MaxBy(one => one.Popularity).Id},1\n")));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Evolution_finds_the_attribute_that_decides_relevance_and_drops_the_one_that_is_noise()
    {
        var verdict =
            (await RunAsync("evolve", "--attributes", "noise,popularity", "--steps", "80", "--out", "run")).Json;

        var winner = File.ReadAllText(folder["run/best.cs"]);
        Assert.True((double)verdict["best"]["held_out_fitness"] > 0.98, winner);
        var rivals = verdict["held_out"]["comparisons"].AsArray().Select(gain => (string)gain["against"]);
        Assert.Equal(["bm25", (string)verdict["start"]["name"]], rivals.Take(2));
        Assert.Contains("Attribute(\"popularity\")", winner);
        Assert.DoesNotContain("noise", winner, StringComparison.OrdinalIgnoreCase);
        Assert.Contains("<dt>Fields</dt><dd>name, about</dd>", File.ReadAllText(folder["run/report.html"]));
    }

    [Fact]
    public async Task A_winner_keeps_no_attribute_that_is_only_noise()
    {
        Assert.Equal(0, (await RunAsync("evolve", "--attributes", "noise", "--steps", "50", "--out", "run")).Status);

        Assert.DoesNotContain("noise", File.ReadAllText(folder["run/best.cs"]), StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public async Task Tune_and_the_prompt_know_each_field_and_attribute()
    {
        var tuned = (await RunAsync("tune", "--attributes", "popularity", "--evaluations", "16")).Json;
        var prompt = (await RunAsync("evolve", "--attributes", "popularity", "--dry-run")).Json;

        Assert.Contains(tuned["changes"].AsArray(), one =>
            (string)one["name"] == "PopularityPrior" && (double)one["to"] > 0);
        Assert.Contains(
            "- Field(\"name\"): about 2 words\n  - Field(\"about\"): about 7 words", (string)prompt["system"]);
        Assert.Contains("- Attribute(\"popularity\"): from about", (string)prompt["system"]);
        Assert.All(["NameWeight", "NameB", "AboutWeight", "AboutB"], name =>
            Assert.Contains(name, (string)prompt["user"]));
    }

    [Fact]
    public void The_seed_takes_any_names_and_datasets_that_differ()
    {
        string[] odd = ["a b", "a_b", "1st", "名前", "x\"); }\n//", "class", "<b>&"];
        var seed = FieldSeed.For([new() { Fields = odd, Attributes = odd }, new() { Fields = ["a b"] }]);
        var compiled = RankerCompiler.Compile(seed.Code);
        using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);

        Assert.Equal("d", Assert.Single(Index(odd).Use(ranker.Create).Search("mug")).Id);
        Assert.Equal("d", Assert.Single(Index("a b").Use(ranker.Create).Search("mug")).Id);
        Assert.Contains(
            "It has other", Assert.Throws<ArgumentException>(() => Index("other").Use(ranker.Create)).Message);

        static SearchIndex Index(params string[] fields) =>
            SearchIndex.Build([new("d", "") { Fields = fields.ToDictionary(name => name, _ => "mug") }]);
    }

    Task<ToolResult> RunAsync(params string[] arguments) => Tool.FinishAsync(
        Tool.Start([.. arguments, "--datasets", "data", "--fields", "name,about", "--json"], folder: folder.Path));
}
