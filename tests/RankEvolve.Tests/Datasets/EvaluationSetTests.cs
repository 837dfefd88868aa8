using RankEvolve.Evolution.Settings;

namespace RankEvolve.Tests.Datasets;

/// <summary>Questions that list their sources, as RAG applications keep them.</summary>
public sealed class EvaluationSetTests : IDisposable
{
    const string Chunks = """
        id,text
        a1,The stoneware mug holds 400 ml of coffee
        b2,The wool cap comes in one size only
        c3,The desk lamp has a shade of steel
        """;

    readonly Loading load = new();

    public void Dispose() => load.Dispose();

    [Fact]
    public async Task Columns_that_name_the_same_documents_in_every_row_are_one_reading()
    {
        load.Folder.Write("rag/chunks.csv", Chunks);
        load.Folder.Write("rag/cases.jsonl", """
            {"query": "mug or cap?", "answer": "Both", "gold_uuids": ["a1", "b2"], "span_uuids": ["b2", "a1", "a1"]}
            {"query": "which lamp?", "answer": "Steel", "gold_uuids": ["c3"], "span_uuids": ["c3", "c3"]}
            """);

        var collection = await load.One(load.Folder["rag"]);

        Assert.Equal(["a1 b2", "c3"], collection.Queries.Select(one => string.Join(' ', collection.Ids(one.Relevant))));
    }

    [Theory]
    [InlineData("answer")]
    [InlineData("context")]
    public async Task Columns_that_name_other_documents_are_offered_and_the_passages_are_not_searched(string passage)
    {
        load.Folder.Write("rag/chunks.csv", Chunks);
        load.Folder.Write("rag/cases.jsonl", $$"""
            {"query": "mug or cap?", "{{passage}}": "Both", "gold_uuids": ["a1", "b2"], "span_uuids": ["a1"]}
            {"query": "which lamp?", "{{passage}}": "Steel", "gold_uuids": ["c3"], "span_uuids": ["b2", "c3"]}
            """);

        var readings = new List<string>();
        foreach (var offered in (await load.Refusal(load.Folder["rag"])).Split("\n\n").Skip(1))
        {
            var specs = ConfigFile.Load(load.Folder.Write("run.yaml", offered), Assert.Fail).Datasets;
            var collection = (await load.Loader().LoadAsync(specs, default))[0].Parts[0];
            readings.Add(string.Join(' ', collection.Ids(collection.Queries[0].Relevant)));
        }

        Assert.Equal(["a1 b2", "a1"], readings);
    }

    [Fact]
    public async Task A_question_that_lists_no_source_is_reported()
    {
        load.Folder.Write("rag/chunks.csv", Chunks);
        load.Folder.Write("rag/cases.jsonl", """
            {"question": "which mug?", "sources": ["a1"]}
            {"question": "who owns the shop?", "sources": []}
            {"question": "which lamp?", "sources": ["c3"]}
            """);

        var collection = await load.One(load.Folder["rag"]);

        Assert.Equal(["which mug?", "which lamp?"], collection.Queries.Select(query => query.Text));
        Assert.Contains(load.Warnings, warning => warning.Contains("who owns the shop?"));
    }

    [Theory]
    [InlineData("9f3c", "9f3c")]
    [InlineData("shop/mug", "line 4")]
    public async Task A_blank_id_is_blamed_only_if_the_judgments_name_the_other_ids(string judged, string blamed)
    {
        load.Folder.Write("rag/documents.csv", "url,text\nshop/mug,large mug\nshop/cap,wool cap\n,desk lamp\n");
        load.Folder.Write("rag/judgments.csv", $"question,doc_id\nwhich mug?,{judged}\n");

        Assert.Contains(blamed, await load.Refusal(load.Folder["rag"]));
    }
}
