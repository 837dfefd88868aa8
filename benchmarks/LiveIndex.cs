using System.IO.Compression;
using System.Text.Json.Nodes;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Benchmarks;

/// <summary>Sets up an index as a user would have it, and gives the flags that import it.</summary>
static class LiveIndex
{
    const string Mapping = """
        {
          "settings": { "number_of_replicas": 0 },
          "mappings": { "properties": {
            "title": { "type": "text", "analyzer": "english" }, "text": { "type": "text", "analyzer": "english" } } }
        }
        """;

    const string Request = """{ "query": { "multi_match": { "query": "{{query}}", "fields": ["title", "text"] } } }""";

    /// <summary>The shop of the test collections, with its own analyzers, synonyms and request.</summary>
    public static async Task<string[]> ShopAsync(TrialIndex index, string data)
    {
        var engine = Path.Combine(data, "shop-engine");
        var products = Lines(Path.Combine(data, "shop", "products.jsonl.gz"))
            .Select(line => new StoredDocument($"{JsonNode.Parse(line)!["sku"]}", line));
        var mapping = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(engine, "index.json")))!;
        await index.FillAsync(mapping.AsObject(), products, default);
        var judgments = Path.Combine(data, "shop", "judgments.csv");
        return ["--request", Path.Combine(engine, "request.json"), "--judgments", judgments];
    }

    /// <summary>One of the suite's collections, searched by a plain multi_match.</summary>
    public static async Task<string[]> PlainAsync(TrialIndex index, string collection, string scratch)
    {
        var documents = Lines(Path.Combine(collection, "corpus.jsonl.gz"))
            .Select(line => JsonNode.Parse(line)!)
            .Select(document => new StoredDocument(
                $"{document["_id"]}",
                Json.Line(new JsonObject { ["title"] = $"{document["title"]}", ["text"] = $"{document["text"]}" })));
        await index.FillAsync(JsonNode.Parse(Mapping)!.AsObject(), documents, default);
        var request = Path.Combine(scratch, "request.json");
        await File.WriteAllTextAsync(request, Request);
        return
        [
            "--request", request,
            "--judgments", Path.Combine(collection, "qrels", "test.tsv.gz"),
            "--queries", Path.Combine(collection, "queries.jsonl.gz"),
        ];
    }

    static IEnumerable<string> Lines(string path)
    {
        using var text = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        while (text.ReadLine() is { } line)
            yield return line;
    }
}
