using System.Text.Json;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Tests.Datasets;

public sealed class InspectTests : IDisposable
{
    readonly TempFolder folder = new();

    public InspectTests()
    {
        string[] things = ["mug", "cap", "lamp", "desk", "bowl", "rug", "pot", "pan"];
        int[] ids = [14, 11, 17, 12, 18, 13, 16, 15], prices = [5, 9, 9, 2, 1, 8, 7, 3];
        var rows = things.Select((thing, i) =>
            $"{ids[i]},{thing},A fine {thing} to keep,{things[i % 2]} works,{prices[i]},{i},{ids[i] * 3}\n");
        folder.Write("shop/products.csv", $"sku,name,overview,brand,price,line,serial\n{string.Concat(rows)}");
        folder.Write("shop/judgments.csv", "query,sku,label\nmug,14,2\nmug,11,0\ncap,11,2\nlamp,17,1\n");
        folder.Write("shop/more.csv", "query,sku,label\nrug,13,1\n");
    }

    [Fact]
    public async Task Inspect_gives_the_roles_the_counts_and_what_was_left()
    {
        var run = await Tool.RunAsync("inspect", folder["shop"], "--json");

        var shop = run.Json["collections"]![0]!;
        Assert.Equal((8, 3, 4), ((int)shop["documents"]!, (int)shop["queries"]!, (int)shop["judgments"]!));
        Assert.Equal(
            ["id sku", "title name", "text overview", "text query", "document sku", "grade label"],
            shop["files"]!.AsArray().SelectMany(file => file!["roles"]!.AsArray())
                .Select(role => $"{role!["role"]} {role["column"]}"));
        Assert.Equal(
            ["0: 1", "1: 1", "2: 2"], shop["grades"]!.AsArray().Select(one => $"{one!["grade"]}: {one["count"]}"));
        Assert.Equal("A fine mug to keep", (string?)shop["files"]![0]!["sample"]!["overview"]);
        Assert.Equal([folder["shop/more.csv"]], Texts("unread_files"));
        Assert.Equal(["name", "overview", "brand"], Texts("suggested_fields"));
        Assert.Equal(["price"], Texts("suggested_attributes"));
        Assert.Contains("\"line\" merely follows the order of the file", run.Error);
        Assert.Contains("\"serial\" merely follows the id", run.Error);

        IEnumerable<string> Texts(string key) => shop[key]!.AsArray().GetValues<string>();
    }

    [Fact]
    public async Task Inspect_ends_with_whether_there_are_enough_queries()
    {
        var run = await Tool.RunAsync("inspect", folder["shop"], "--attributes", "line");

        Assert.StartsWith("That is too few", run.Output.Trim().Split('\n')[^1]);
        Assert.Contains("attributes: [line]", run.Output);
        Assert.Contains("\"line\" merely follows the order of the file", run.Error);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--config")]
    public async Task A_configuration_stands_for_its_datasets(string flag)
    {
        folder.Write("other/documents.csv", "id,text\na,cats\nb,dogs\n");
        folder.Write("other/judgments.csv", "query,doc_id\ncats,a\ndogs,b\n");
        var config = folder.Write("run.yaml", "datasets: [shop]\nheld_out: [other]\n");

        var run = await Tool.RunAsync(flag == "" ? ["inspect", config, "--json"] : ["inspect", flag, config, "--json"]);

        Assert.Equal(["shop", "other"], run.Json["collections"]!.AsArray().Select(one => (string)one!["name"]!));
        Assert.Equal(2, (int)run.Json["held_out_queries"]!);
        var pinned = ConfigFile.Load(folder.Write("pinned.yaml", (string)run.Json["configuration"]!), Assert.Fail);
        Assert.Equal(folder["other/judgments.csv"], Assert.Single(pinned.HeldOut).Judgments!.Path);
    }

    [Theory]
    [InlineData("pages")]
    [InlineData("table")]
    [InlineData("table/products.csv")]
    public async Task Documents_without_judgments_are_shown_with_what_to_do_next(string source)
    {
        folder.Write("pages/a.md", "# Cats\nThey purr.");
        folder.Write("pages/b.md", "# Dogs\nThey bark.");
        folder.Write("table/products.csv", "sku,name\na,mug\nb,cap\n");

        var run = await Tool.RunAsync("inspect", folder[source]);

        Assert.Equal(0, run.Status);
        Assert.Contains("2 documents", run.Output);
        Assert.Contains("judgments.csv", run.Output);
    }

    // From tables of power: 34 pairs detect half a standard deviation, and 199 a fifth of one.
    [Theory]
    [InlineData(34, 0.5)]
    [InlineData(199, 0.2)]
    public void The_detectable_gain_is_that_of_a_paired_test(int queries, double deviations)
    {
        var gain = new DetectableGain(Spread: 0.1);

        Assert.Equal(deviations * 0.1, gain.On(queries)!.Value, tolerance: 0.001);
        Assert.Equal(queries, gain.QueriesFor(deviations * 0.1));
    }

    [Fact]
    public async Task Control_and_direction_characters_reach_neither_the_terminal_nor_a_run_file()
    {
        const string Bad = "\u001B[2J\u202E\u009B\u0007";
        folder.Write("bad/docs.jsonl", JsonSerializer.Serialize(new Dictionary<string, string>
        {
            ["id"] = $"d{Bad}",
            ["title"] = $"mug {Bad}",
            ["text"] = $"a mug {Bad}",
            [$"extra{Bad}"] = Bad,
        }));
        folder.Write("bad/judgments.csv", $"query,doc_id,grade\nmug {Bad},d{Bad},1\nmug,x{Bad},1\n");
        folder.Write($"bad/{Bad[4]}x.csv", "a,b\n");
        var data = folder["bad"];

        ToolResult[] runs =
        [
            await Tool.RunAsync("inspect", data),
            await Tool.RunAsync("search", data, "mug"),
            await Tool.RunAsync("evaluate", "bm25", "--datasets", data, "--save-runs", folder["runs"]),
            await Tool.RunAsync("score", folder["bad/judgments.csv"], folder["runs/bm25.bad.run"], "--per-query"),
        ];

        Assert.All(runs, run => Assert.True(run.Status == 0, run.Error));
        var written = runs.Select(run => run.Output + run.Error).Append(File.ReadAllText(folder["runs/bm25.bad.run"]));
        Assert.All(written, text => Assert.Equal(-1, text.AsSpan().IndexOfAny("\u001B\u202E\u009B\u0007")));
    }

    [Fact]
    public void The_time_left_follows_the_pace_so_far()
    {
        var quarter = IndexingProgress.Estimate("c", 250, read: 0.25, TimeSpan.FromSeconds(10), reading: null);
        var half = IndexingProgress.Estimate("c", 500, read: 0.5, TimeSpan.FromSeconds(20), reading: null);

        Assert.Null(IndexingProgress.Estimate("c", 1, read: 0, TimeSpan.FromSeconds(2), reading: null).Left);
        Assert.True(quarter.Left >= TimeSpan.FromSeconds(30));
        Assert.Equal(TimeSpan.FromSeconds(10), quarter.Left - half.Left);
    }

    public void Dispose() => folder.Dispose();
}
