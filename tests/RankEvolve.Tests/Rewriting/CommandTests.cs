namespace RankEvolve.Tests.Rewriting;

public sealed class CommandTests : IDisposable
{
    readonly TempFolder folder = new();

    static string ThreeSets => $"{TestData.At("scifact")},{TestData.At("nfcorpus")},{TestData.At("arguana")}";

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Tuning_bm25_matches_a_grid_of_400_points_in_40_evaluations()
    {
        // The best mean of 0.8 × Recall@100 + 0.2 × nDCG@10 over k1 = 0.2, 0.4 … 4 and b = 0.05, 0.1 … 1, found by
        // ranking with a compiled BM25 at every point. It is at k1 = 3 and b = 1. More evaluations continue the same
        // search, so they can only do better than these.
        const double BestOfGrid = 0.67726;

        var json = (await RunAsync("tune", "bm25", "--datasets", ThreeSets, "--evaluations", "40", "--json")).Json;

        Assert.InRange((double)json["best"]["fitness"], BestOfGrid - 0.001, 1);
        Assert.Equal(40, (int)json["evaluations"]);
        await using var bench = await Bench.OnAsync("scifact", "nfcorpus", "arguana");
        var written = File.ReadAllText(folder["bm25-tuned.cs"]);
        Assert.Equal((double)json["best"]["fitness"], await bench.FitnessAsync(written));
    }

    [Fact]
    public async Task Simplifying_removes_a_planted_factor_and_keeps_the_rest_of_bm25()
    {
        var bm25 = Bench.BuiltIn("bm25");
        folder.Write("planted.cs", bm25
            .Replace("    const float B =", "    const float Parity = 0.001f; // says nothing\n    const float B =")
            .Replace("term, Weight(term))", "term, Weight(term) * (1 + Parity * (term.Id % 2)))"));

        var json = (await RunAsync("simplify", "planted.cs", "--datasets", ThreeSets, "--json")).Json;

        var parts = json["parts"].AsArray().ToLookup(part => (string)part["text"]);
        Assert.True((bool)parts["(1 + Parity * (term.Id % 2))"].Single()["removed"]);
        Assert.InRange((double)parts["Weight(term)"].Single()["loss"], 0.01, 1);
        var small = File.ReadAllText(folder["planted-simplified.cs"]);
        Assert.Equal(bm25, small);
    }

    [Fact]
    public async Task An_existing_file_is_replaced_only_when_forced()
    {
        var mine = folder.Write("bm25-tuned.cs", "mine");
        string[] tune = ["tune", "bm25", "--datasets", TestData.At("cranfield"), "--evaluations", "2"];

        var refused = await RunAsync([.. tune, "--out", mine]);
        var beside = await RunAsync(tune);

        Assert.Equal((2, "mine"), (refused.Status, File.ReadAllText(mine)));
        Assert.Contains("--force", refused.Error);
        Assert.Contains("Wrote bm25-tuned-2.cs", beside.Output);
        Assert.Equal(0, (await RunAsync([.. tune, "--out", mine, "--force"])).Status);
        Assert.Equal(File.ReadAllText(folder["bm25-tuned-2.cs"]), File.ReadAllText(mine));
    }

    [Theory]
    [InlineData("tune bm25", 2, "--datasets")]
    [InlineData("tune bm25 --evaluations 0", 2, "--evaluations")]
    [InlineData("tune fixed.cs --datasets dotnet", 2, "no constant to tune")]
    [InlineData("simplify bm25 --tolerance -1", 2, "--tolerance")]
    [InlineData("simplify bm25 --out .", 2, "the name of a file")]
    [InlineData("simplify broken.cs --datasets dotnet", 1, "broken: line 1")]
    public async Task A_mistake_is_named_and_nothing_is_written(string command, int status, string message)
    {
        folder.Write("fixed.cs", Bench.BuiltIn("bm25").Replace("const float", "readonly float"));
        folder.Write("broken.cs", "class {");

        var result = await RunAsync(command.Split());

        Assert.Contains(message, result.Error);
        Assert.Equal((status, 2), (result.Status, Directory.GetFiles(folder.Path).Length));
    }

    Task<ToolResult> RunAsync(params string[] arguments) =>
        Tool.FinishAsync(Tool.Start(arguments, folder: folder.Path));
}
