using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Operations.Reports;

namespace RankEvolve.Tests.CommandLine;

public sealed class WrittenFilesTests : IDisposable
{
    readonly TempFolder folder = new();

    public WrittenFilesTests()
    {
        folder.Write("data/documents.csv", "id,text\na1,red mug\n-a2,red cup of tea\n=a3,red pot for green tea\n");
        folder.Write("data/judgments.csv", "query_id,query,doc_id,grade\n@q,-red,a1,1\n");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Exported_hits_stay_text_in_a_spreadsheet_and_read_back_once_labelled()
    {
        await RunAsync("evolve", "--datasets", "data", "--seed", "bm25", "--steps", "1", "--out", "run", "--json");
        var csv = (string)(await RunAsync("export", "run", "--unjudged", "--json")).Json["csv"];
        var rows = csv.Split('\n')[1..].Select(row => row.Split(',')[1..4]).ToList();
        Assert.Equal([["'@q", "'-red", "'-a2"], ["'@q", "'-red", "'=a3"]], rows);

        File.AppendAllLines(folder["data/judgments.csv"], rows.Select(row => $"{string.Join(',', row)},1"));
        var labelled = await RunAsync("evaluate", "bm25", "--datasets", "data", "--metrics", "precision@3", "--json");

        var figures = labelled.Json["results"][0];
        Assert.Equal((1, 1.0), ((int)figures["queries"], (double)figures["precision@3"]));
    }

    [Fact]
    public async Task A_run_file_that_fails_part_way_leaves_the_earlier_one_and_nothing_else()
    {
        var earlier = folder.Write("runs/bm25.data.run", "earlier");
        var datasets = await RunData.Loader(new RunSettings(), _ => { })
            .LoadAsync([new DatasetSpec { Source = folder["data"] }], TestContext.Current.CancellationToken);

        // The second hit names no document, so writing fails after a line, as it does on a full disk.
        var part = new PartScore(datasets[0].Parts[0], new Rankings([[new(0, 2), new(-7, 1)]], 0, 0));
        var scores = new RankerScores("bm25", [new DatasetScore(datasets[0], [part])]);
        Assert.ThrowsAny<Exception>(() => new RunWriter(folder["runs"]).Save(scores));

        Assert.Equal([earlier], Directory.GetFiles(folder["runs"]));
        Assert.Equal("earlier", File.ReadAllText(earlier));
    }

    [Fact]
    public async Task A_runs_report_is_kept_for_its_own_page()
    {
        await RunAsync("evolve", "--datasets", "data", "--seed", "bm25", "--steps", "1", "--out", "a");
        File.Copy(folder["a/run.db"], Path.Combine(Directory.CreateDirectory(folder["b"]).FullName, RunStore.FileName));
        string[] both = [folder["a"], folder["b"]];
        var page = File.ReadAllText(folder["a/report.html"]);

        AssertRefused(new(folder["a/report.html"], null, null), both);
        AssertRefused(new(folder["b/report.html"], null, null), both);
        AssertRefused(new(folder["a/report.html"], null, null), folder["b"]);
        AssertRefused(new(folder["both.html"], null, folder["b/report.html"]), both);
        AssertRefused(new(folder["both.html"], null, folder["both.html"]), both);

        Assert.Equal(page, File.ReadAllText(folder["a/report.html"]));
        var own = new ReportFiles(folder["b/report.html"], null, null).Write([folder["b/"]], Assert.Fail);
        Assert.Equal([folder["b/report.html"]], own.Files);

        static void AssertRefused(ReportFiles files, params string[] runs) =>
            Assert.Throws<InputException>(() => files.Write(runs, _ => { }));
    }

    [Fact]
    public async Task A_notice_of_compare_is_in_its_JSON_and_under_its_table()
    {
        folder.Write("data/judgments.csv", "query_id,query,doc_id,grade\n@q,-red,=a3,1\n");
        var production = folder.Write("production.run", "@q Q0 =a3 1 1 production\n");
        string[] compare = ["compare", production, "bm25", "--datasets", "data"];

        var notices = (await RunAsync([.. compare, "--json"])).Json["notices"].AsArray();
        var table = (await RunAsync(compare)).Output;

        // Production's one hit is judged, and bm25's first is not.
        Assert.Contains(notices, notice => ((string)notice["text"]).Contains(" 0%"));
        Assert.All(notices, notice => Assert.Contains((string)notice["text"], table));
    }

    Task<ToolResult> RunAsync(params string[] arguments) =>
        Tool.FinishAsync(Tool.Start(arguments, folder: folder.Path));
}
