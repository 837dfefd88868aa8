using System.Text;
using System.Text.Json.Nodes;

namespace RankEvolve.Tests.Datasets;

public sealed class EvaluateCommandTests : IDisposable
{
    readonly Loading load = new();

    TempFolder Folder => load.Folder;

    public void Dispose() => load.Dispose();

    [Fact]
    public async Task A_benchmark_is_downloaded_over_a_failing_connection_once_by_two_processes_at_once()
    {
        using var mirror = new LoopbackMirror(File.ReadAllBytes(TestData.At("archives", "nfcorpus.zip")));
        mirror.CutAfter = 2_000_000;
        var environment = new Dictionary<string, string>
        {
            ["RANKEVOLVE_HOME"] = Folder["home"],
            ["RANKEVOLVE_MIRROR"] = mirror.Url,
        };

        var results = await Task.WhenAll(Evaluate(), Evaluate());
        var listed = (await Tool.FinishAsync(Tool.Start(["datasets", "--json"], environment))).Json["datasets"];

        Assert.All(results, result => AssertFigures(0.3202, 0.2456, result.Json["results"][0]));
        Assert.Equal([("/nfcorpus.zip", 0), ("/nfcorpus.zip", 2_000_000)], mirror.Requests);
        Assert.Single(load.CachedIndexes);
        Assert.Equal(
            "beir/nfcorpus", (string)listed.AsArray().Single(d => (string)d["status"] == "downloaded")["name"]);

        Task<ToolResult> Evaluate() =>
            Tool.FinishAsync(Tool.Start(["evaluate", "bm25", "--datasets", "beir/nfcorpus", "--json"], environment));
    }

    [Fact]
    public async Task Downloads_go_through_the_configured_proxy()
    {
        using var proxy = new LoopbackMirror([1, 2, 3]);

        var result = await Tool.FinishAsync(Tool.Start(["evaluate", "bm25", "--datasets", "beir/scifact"], new()
        {
            ["RANKEVOLVE_HOME"] = Folder["home"],
            ["RANKEVOLVE_MIRROR"] = "http://mirror.invalid",
            ["http_proxy"] = proxy.Url,
            ["no_proxy"] = "localhost",
        }));

        Assert.Equal([("http://mirror.invalid/scifact.zip", 0)], proxy.Requests);
        Assert.Equal(1, result.Status);
        Assert.Contains("so it was discarded", result.Error);
    }

    [Fact]
    public async Task Trec_sgml_and_a_utf16_semicolon_csv_score_as_their_clean_forms()
    {
        SaveAsCsv("corpus.jsonl", "Documents.csv", "_id", "title", "text");
        SaveAsCsv("queries.jsonl", "Queries.csv", "_id", "text");
        var qrels = File.ReadAllText(TestData.At("cranfield", "qrels", "test.tsv")).Replace('\t', ';');
        File.WriteAllText(Folder["cran/Judgments.csv"], qrels.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        var config = Folder.Write("config.yaml", $"""
            datasets:
              - name: npl
                documents: '{TestData.At("vaswani-trec", "doc-text.trec")}'
                queries: '{TestData.At("vaswani-trec", "query-text.trec")}'
                judgments: '{TestData.At("vaswani-trec", "qrels")}'
              - cran
            """);

        var results = (await Tool.RunAsync("evaluate", "bm25", "--config", config, "--json")).Json["results"];

        Assert.Equal(["npl", "cran"], results.AsArray().Select(result => (string)result["dataset"]));
        AssertFigures(0.4378, 0.6186, results[0]);
        AssertFigures(0.3514, 0.7233, results[1]);

        void SaveAsCsv(string source, string name, params string[] columns) => File.WriteAllLines(
            Folder.Write($"cran/{name}", ""),
            File.ReadLines(TestData.At("cranfield", source))
                .Select(line => columns.Select(column => ((string)JsonNode.Parse(line)[column]).Replace("\"", "\"\"")))
                .Prepend(columns)
                .Select(cells => $"\"{string.Join("\";\"", cells)}\""),
            Encoding.Unicode);
    }

    [Fact]
    public async Task A_saved_run_scores_what_evaluate_reported()
    {
        string[] flags = ["--metrics", "ndcg@10,recall@100,map,mrr,precision@5", "--json"];

        var evaluated = await Tool.RunAsync(
            ["evaluate", "bm25", "--datasets", TestData.At("nfcorpus"), "--save-runs", Folder["runs"], .. flags]);
        var scored = await Tool.RunAsync(
            ["score", TestData.At("nfcorpus", "qrels", "test.tsv"), Folder["runs/bm25.nfcorpus.run"], .. flags]);

        Assert.All(flags[1].Split(','), metric =>
            Assert.Equal((double)evaluated.Json["results"][0][metric], (double)scored.Json[metric], 1e-12));
    }

    [Fact]
    public async Task Awkward_corpora_queries_and_ids_get_the_right_figures()
    {
        var longQuery = string.Join(' ', Enumerable.Range(0, 5000).Select(i => $"w{i}"));
        string[] datasets =
        [
            load.Write("empty", "a,\nb,", "q,cats", "q,a,1"),
            load.Write("no-terms", "a,the cats", "q1,the of\nq2,zebra", "q1,a,1\nq2,a,1"),
            load.Write("long", "a,w4999\nb,other", $"q,{longQuery}", "q,a,1"),
            load.Write("ids", "007,dogs\n7,cats\n\"#é, 1\",cats", "my q,cats", "my q,\"#é, 1\",0.5\nmy q,7,-1"),
        ];

        var result = await Tool.RunAsync(
            "evaluate", "bm25", "--datasets", string.Join(',', datasets), "--save-runs", Folder["runs"], "--json");
        var scored = await Tool.RunAsync("score", Folder["ids/qrels.csv"], Folder["runs/bm25.ids.run"], "--json");

        var results = result.Json["results"].AsArray();
        Assert.Equal([0, 0, 1, 1], results.Select(row => (double)row["recall@100"]));
        Assert.Equal(1 / Math.Log2(3), (double)results[3]["ndcg@10"], 1e-9);
        Assert.Equal(1 / Math.Log2(3), (double)scored.Json["ndcg@10"], 1e-9);
    }

    [Theory]
    [InlineData("german", "a,Häuser\nb,Katzen", "Haus")]
    [InlineData("cjk", "a,我住在東京都\nb,京の東", "東京")]
    public async Task A_language_brings_its_own_analysis(string language, string documents, string query)
    {
        var dataset = load.Write("c", documents, $"q,{query}", "q,a,1");

        var result = await Tool.RunAsync("evaluate", "bm25", "--datasets", dataset, "--language", language, "--json");

        AssertFigures(1, 1, result.Json["results"][0]);
    }

    [Fact]
    public async Task Excluded_documents_are_removed_before_the_cut()
    {
        var ids = Enumerable.Range(0, 150).Select(i => $"x{i}").ToList();
        Folder.Write(
            "c/documents.csv",
            $"id,content\ngold,cats and much else\n{string.Concat(ids.Select(id => $"{id},cats\n"))}");
        Folder.Write("c/examples.jsonl", $$"""
            {"id": "0", "query": "cats", "gold_ids": ["gold"], "excluded_ids": ["{{string.Join("\", \"", ids)}}"]}
            """);

        AssertFigures(1, 1, await Under("standard"));
        AssertFigures(0, 0, await Under("paper"));

        async Task<JsonNode> Under(string protocol) =>
            (await Tool.RunAsync("evaluate", "bm25", "--datasets", Folder["c"], "--protocol", protocol, "--json"))
            .Json["results"][0];
    }

    [Fact]
    public async Task A_ranker_that_fails_does_not_cost_the_others_figures()
    {
        var dataset = load.Write("c", "a,cats", "q,cats", "q,a,1");

        var result =
            await Tool.RunAsync("evaluate", Folder.Write("bad.cs", "class"), "bm25", "--datasets", dataset, "--json");

        Assert.Equal(1, result.Status);
        Assert.StartsWith("error: bad", result.Error);
        Assert.Equal("bm25", (string)Assert.Single(JsonNode.Parse(result.Output)["results"].AsArray())["ranker"]);
    }

    [Theory]
    [InlineData("No dataset was named")]
    [InlineData("Did you mean \"german\"", "--datasets", "dotnet", "--language", "germna")]
    [InlineData("\"--dataset\" is not an option", "--dataset", "dotnet")]
    [InlineData("only a test split", "--datasets", "bright/pony:train")]
    public async Task Wrong_usage_is_explained(string message, params string[] flags)
    {
        var result = await Tool.RunAsync(["evaluate", "bm25", .. flags]);

        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Error);
    }

    static void AssertFigures(double ndcg, double recall, JsonNode result)
    {
        Assert.Equal(ndcg, (double)result["ndcg@10"], 0.0001);
        Assert.Equal(recall, (double)result["recall@100"], 0.0001);
    }
}
