using RankEvolve.Tests.Datasets;

namespace RankEvolve.Tests.Comparison;

public sealed class CompareCommandTests
{
    static string Datasets => $"{TestData.At("scifact")},{TestData.At("nfcorpus")}";

    [Fact]
    public async Task Each_group_is_tested_against_its_own_baseline_on_each_dataset_and_the_macro_average()
    {
        var result = (await Tool.RunAsync(
            "compare", "bm25", "star=bm25-star", "same=bm25", "/", "ql-jm", "ql-dirichlet",
            "--datasets", Datasets, "--json")).Json;

        var means = result["means"].AsArray().ToDictionary(row => (string)row["ranker"]);
        var (star, same) = (means["star"]["tests"]["ndcg@10"], means["same"]["tests"]["ndcg@10"]);
        Assert.Equal(10, result["results"].AsArray().Count);
        Assert.Equal((0.6891 + 0.3348 - 0.6777 - 0.3202) / 2, (double)star["difference"], 0.0002);

        // Of the 623 queries, 27 repeat another: most are SciFact's claims beside their negations.
        Assert.Equal(596, (int)star["wins"] + (int)star["ties"] + (int)star["losses"]);
        Assert.Equal((1, 596), ((double)same["p"], (int)same["ties"]));
        Assert.Equal("ql-jm", (string)means["ql-dirichlet"]["baseline"]);
        Assert.Null(means["ql-jm"]["tests"]);
    }

    [Fact]
    public async Task Holm_doubles_the_smaller_of_two_p_values()
    {
        Assert.Equal(2 * await P("false"), await P("true"), 1e-12);

        static async Task<double> P(string holm) => (double)(await Tool.RunAsync(
            "compare", "bm25", "bm25-plus", "bm25", "--datasets", TestData.At("nfcorpus"), "--holm", holm, "--json"))
            .Json["results"][1]["tests"]["ndcg@10"]["p"];
    }

    [Theory]
    [InlineData("results", "| Method | custom nDCG@10 | custom R@100 |", "| bm25 | 49.89 | 58.55 |")]
    [InlineData("ablation", "| Fitness Seen (1) | Fitness Unseen (1) |", "| bm25 | 32.02 | 24.56 | 87.58 | 26.06 |")]
    [InlineData("latency", "| Method | Indexing (ms/doc) | Query (ms/query) |", "| bm25-star | *")]
    public async Task The_papers_tables_have_their_layouts(string layout, string heading, string row)
    {
        var result = await Tool.RunAsync(
            "compare", "bm25", "bm25-star", "--datasets", TestData.At("scifact"), "--held-out", TestData.At("nfcorpus"),
            "--layout", layout, "--format", "markdown");

        Assert.Contains(heading, result.Output);
        Assert.Contains(row, result.Output);
    }

    [Theory]
    [InlineData("latex", @"c & +a\_b,{[}1]\textbar{}\& & \textbf{1.0000} &")]
    [InlineData("markdown", @"| c | +a\_b,\[1\]\|\& | **1.0000** |")]
    [InlineData("csv", "c,\"'+a_b,[1]|&\",1.0000,1,0,1,0,")]
    [InlineData("table", " +a_b,[1]|& ")]
    public async Task A_name_stays_text_in_every_format(string format, string expected)
    {
        using var load = new Loading();
        var dataset = load.Write("c", "a,cats", "q,cats", "q,a,1");

        var result =
            await Tool.RunAsync("compare", "bm25", "+a_b,[1]|&=ql-jm", "--datasets", dataset, "--format", format);

        Assert.Contains(expected, result.Output);
    }
}
