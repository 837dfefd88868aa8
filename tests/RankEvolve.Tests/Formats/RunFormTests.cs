using System.Text;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Tests.Datasets;

namespace RankEvolve.Tests.Formats;

public sealed class RunFormTests : IDisposable
{
    const string Judgments = "query_id,query,doc_id,grade\nq1,mug for 2 large teas,8,1\nq2,wool cap,7,1\n";

    readonly Loading load = new();

    /// <summary>Each ranks 9, 8, 7 for the first query, and 7, 9 for the second.</summary>
    public static Dictionary<string, string> Runs { get; } = new()
    {
        ["trec.run"] = "q1 Q0 9 1 3 t\nq1 Q0 7 3 1 t\nq1 Q0 8 2 2 t\nq2 Q0 7 1 9 t\nq2 Q0 9 2 8 t\n",
        ["trec.csv"] = "q1,Q0,9,1,3,t\nq1,Q0,8,2,2,t\nq1,Q0,7,3,1,t\nq2,Q0,7,1,9,t\nq2,Q0,9,2,8,t\n",
        ["marco.tsv"] = "q1\t9\t1\nq1\t8\t2\nq1\t7\t3\nq2\t7\t1\nq2\t9\t2\n",
        ["scores.txt"] = "q1 7 0.1\nq1 9 2.5\nq1 8 2\nq2 7 1\nq2 9 -1\n",
        ["whole-scores.tsv"] = "q1\t9\t30\nq1\t8\t20\nq1\t7\t10\nq2\t7\t2\nq2\t9\t1\n",
        ["words.tsv"] = "mug for 2 large teas\t9\t1\nmug for 2 large teas\t8\t2\nmug for 2 large teas\t7\t3\n"
            + "wool cap\t7\t1\nwool cap\t9\t2\n",
        ["ranx.json"] = """{"q1": {"7": 1, "8": 2, "9": 3}, "q2": {"7": 0.9, "9": 0.8}}""",
        ["lists.json"] = """{"q1": ["9", "8", "7"], "q2": ["7", "9"]}""",
        ["lists.jsonl"] = """
            {"query": "mug for 2 large teas", "doc_ids": [7, 9, 8], "scores": [0.1, 0.9, 0.5]}
            {"query": "wool cap", "doc_ids": [7, 9], "scores": [0.9, 0.5]}
            """,
        ["ranks.csv"] = "query,rank,doc_id,score\nMug for 2 large teas,1,9,1\nMug for 2 large teas,3,7,1\n"
            + "Mug for 2 large teas,2,8,1\nwool  cap,1,7,1\nwool  cap,2,9,1\n",
        ["spellings.csv"] = "query,doc_id,score\nmug for 2\u00A0large teas,9,3\nmug for 2 large teas,8,2\n"
            + "Mug for 2 large teas,7,1\nWool cap,7,2\nwool cap,9,1\n",
        ["order.csv"] = "qid;docid\nq1;9\nq1;8\nq1;7\nq2;7\nq2;9\n",
    };

    public static TheoryData<string> Names => [.. Runs.Keys];

    public void Dispose() => load.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void A_run_in_any_form_is_scored_against_judgments(string name)
    {
        var run = RunFile.Read(File(name, Runs[name]), _ => { });
        var qrels = Qrels.Read(File("judgments.csv", Judgments), run, _ => { });

        var values = new RunScorer([Metric.Parse("mrr")]).Score(qrels, run, Assert.Fail);

        Assert.Equal([0.5, 1], values.Values.Select(query => query[0]));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_run_in_any_form_stands_for_a_ranker(string name)
    {
        load.Folder.Write("data/documents.csv", "id,text\n7,wool cap\n8,large mug\n9,tea pot\n");
        load.Folder.Write("data/judgments.csv", Judgments);
        var datasets = await load.All(Protocol.Standard, load.Folder["data"]);
        var path = load.Folder.Write(name, Runs[name]);

        var part = new SavedRun(path, _ => { }).Score(datasets, 10)[0].Parts[0];

        Assert.True(SavedRun.IsAt(path));
        Assert.Equal(
            ["9 8 7", "7 9"],
            part.Rankings.Hits.Select(hits => string.Join(' ', hits.Select(hit => part.Collection.Index.Id(hit.Doc)))));
    }

    [Fact]
    public void A_query_that_is_a_number_is_not_taken_for_the_query_with_that_id() =>
        Assert.Equal("7", new RunQueries(["12"]).NameOf("7", "12"));

    [Theory]
    [InlineData("7.0", "7")]
    [InlineData("7", "7.0")]
    public void A_query_id_that_a_spreadsheet_gave_a_point_is_the_same_id(string inRun, string inDataset) =>
        Assert.Equal(inRun, new RunQueries(["70", inRun]).NameOf(inDataset, "wool cap"));

    [Fact]
    public void Query_ids_that_differ_in_case_stay_apart()
    {
        var run = RunFile.Read(File("run.csv", "qid,doc_id,rank\naB,7,1\nAb,8,1\n"), _ => { });

        Assert.Equal(["aB", "Ab"], run.Keys);
    }

    static InputFile File(string name, string text) => Reading.File(name, Encoding.UTF8.GetBytes(text));
}
