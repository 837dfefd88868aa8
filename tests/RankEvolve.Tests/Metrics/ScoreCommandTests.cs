namespace RankEvolve.Tests.Metrics;

public sealed class ScoreCommandTests : IDisposable
{
    readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("qrels.test", "results.test", "-q", "out.test.aq")]
    [InlineData("qrels.test", "results.trunc", "-c", "out.test.aqc")]
    [InlineData("qrels.rel_level", "results.test", "-l2", "out.test.aql")]
    public async Task Every_metric_matches_trec_eval_on_every_query(
        string qrels, string run, string flag, string output)
    {
        var expected = (
            from line in File.ReadLines(TestData.At("trec-eval", output))
            let cells = line.Split('\t', StringSplitOptions.TrimEntries)
            where OurName(cells[0]) is not null
            select (Metric: OurName(cells[0]), Query: cells[1], Value: double.Parse(cells[2], null))).ToList();

        var result = (await Tool.RunAsync(
            "score", TestData.At("trec-eval", qrels), TestData.At("trec-eval", run), flag, "--per-query", "--json",
            "--metrics", string.Join(',', expected.Select(row => row.Metric)))).Json;

        Assert.Equal(4 * 41, expected.Count);
        foreach (var (metric, query, value) in expected)
        {
            var row = query == "all" ? result : result["per_query"].AsArray().Single(q => (string)q["query"] == query);
            Assert.Equal(value, (double)row[metric], 0.0000501);
        }
    }

    [Fact]
    public async Task Comments_are_skipped_but_an_id_may_hold_or_start_with_a_hash()
    {
        var result = await Score("# a b c\n#q 0 a#1 1\n#no judgment here today\n", "# made today\n#q Q0 a#1 1 1 t\n");

        Assert.Equal((1, 1.0), ((int)result.Json["queries"], (double)result.Json["map"]));
    }

    [Fact]
    public async Task Ties_break_by_utf8_bytes_descending_whatever_the_rank_column_says()
    {
        // In UTF-16 the emoji would sort below U+FF21.
        var result = await Score("q1 0 😀 1\n", "q1 Q0 z 1 2.0 t\nq1 Q0 \uFF21 2 2.0 t\nq1 Q0 😀 3 2.0 t\n");

        Assert.Equal(1, (double)result.Json["map"]);
    }

    [Theory]
    [InlineData("true", 0.5, "\"q2\": scored 0")]
    [InlineData("false", 1, "\"q2\": left out")]
    public async Task A_run_that_covers_other_queries_is_reported(string complete, double map, string warning)
    {
        var result = await Score("q1 0 a 1\nq2 0 b 1\n", "q1 Q0 a 1 1 t\nq3 Q0 a 1 1 t\n", "--complete", complete);

        Assert.Equal(map, (double)result.Json["map"]);
        Assert.Contains(warning, result.Error);
        Assert.Contains("1 unjudged query (\"q3\"", result.Error);
    }

    [Theory]
    [InlineData("q9 Q0 a 1 1 t\n", "no query id in common")]
    [InlineData("q1 Q0 a 1 1 t\nq1 Q0 a 2 0 t\n", "line 2: \"a\" is ranked twice")]
    [InlineData("q1 Q0 a 1 NaN t\n", "line 1: the score \"NaN\" is not a number")]
    [InlineData("q1 Q0 a 1\n", "line 1: a run has 6 fields")]
    [InlineData("q1 0 a 1\n", "line 1: there is no header")]
    [InlineData("q1 a 1\nq1 b 1\n", "a rank, a score or a grade")]
    [InlineData("query,doc_id,distance\nq1,a,0.2\nq1,b,0.7\n", "whether \"distance\" orders")]
    public async Task A_run_that_cannot_be_scored_is_refused(string run, string message)
    {
        var result = await Score("q1 0 a 1\n", run);

        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public async Task A_gzipped_file_that_was_cut_short_is_refused()
    {
        var whole = Formats.Packing.Gzip(string.Concat(Enumerable.Range(0, 500).Select(i => $"q1 0 d{i} 1\n")));
        File.WriteAllBytes(folder["qrels.gz"], whole[..^20]);

        var result = await Tool.RunAsync("score", folder["qrels.gz"], folder.Write("run", "q1 Q0 d1 1 1 t\n"));

        Assert.Equal(2, result.Status);
        Assert.Contains("qrels.gz is damaged or cut short", result.Error);
    }

    Task<ToolResult> Score(string qrels, string run, params string[] flags) =>
        Tool.RunAsync(["score", folder.Write("qrels", qrels), folder.Write("run", run), "--json", .. flags]);

    static string OurName(string theirs) => theirs.Split('_') switch
    {
        ["map" or "ndcg"] => theirs,
        ["recip", "rank"] => "mrr",
        ["set", "P"] => "precision",
        ["set", "recall"] => "recall",
        ["P", var k] => $"precision@{k}",
        ["recall", var k] => $"recall@{k}",
        [var name, "cut", var k] => $"{name}@{k}",
        _ => null,
    };
}
