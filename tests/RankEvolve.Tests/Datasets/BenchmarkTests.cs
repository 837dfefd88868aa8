using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using RankEvolve.Data.Catalog;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Tests.Formats;

namespace RankEvolve.Tests.Datasets;

public sealed class BenchmarkTests : IDisposable
{
    readonly Loading load = new();

    public void Dispose() => load.Dispose();

    [Theory]
    [InlineData("paper-seen", 12)]
    [InlineData("paper-held-out", 16)]
    [InlineData("beir", 14)]
    [InlineData("bright", 12)]
    public void Groups_have_the_papers_sizes(string group, int count) =>
        Assert.Equal(
            count, BenchmarkCatalog.Public.Expand(group).Select(name => BenchmarkCatalog.Public[name]).Count());

    [Fact]
    public void The_papers_cqadupstack_is_the_gaming_forum() => Assert.Equal(
        ["beir/cqadupstack/gaming"],
        BenchmarkCatalog.Public.Expand("paper-held-out").Where(name => name.Contains("cqadupstack")));

    [Theory]
    [InlineData("bright/aops", "bright/theoremqa_questions", "documents/aops-00000-of-00001.parquet")]
    [InlineData("trec-dl/dl19", "trec-dl/dl20", "collectionandqueries.tar.gz")]
    public void A_shared_corpus_is_one_download(string first, string second, string path) =>
        Assert.All([first, second], name => Assert.Equal(path, BenchmarkCatalog.Public[name].Files[0].RelativePath));

    [Theory]
    [InlineData("leetcode", 142)]
    [InlineData("pony", 112)]
    public async Task Brights_exclusions_apply_under_the_standard_protocol_only(string subset, int count)
    {
        using var lines = new StreamReader(new GZipStream(
            File.OpenRead(TestData.At("bright-examples", $"{subset}.jsonl.gz")), CompressionMode.Decompress));
        var examples = lines.ReadToEnd().Trim().Split('\n')
            .Select(line => JsonNode.Parse(line))
            .Select(ToExample)
            .ToList();
        var ids = examples.SelectMany(example => example.Gold.Concat(example.Excluded)).Distinct();
        load.Publish(
            $"bright/{subset}",
            ("documents/x.parquet", Packing.Parquet(ids.Select(id => new BrightDocument(id, "code")))),
            ("examples/x.parquet", Packing.Parquet(examples)));

        var standard = await load.One($"bright/{subset}");
        var paper = await load.One($"bright/{subset}", Protocol.Paper);

        Assert.Equal(count, standard.Queries.Count);
        foreach (var (example, query) in examples.Zip(standard.Queries))
        {
            Assert.Equivalent(example.Gold.Distinct(), standard.Ids(query.Relevant), strict: true);
            Assert.Equal(example.Excluded.Except(["N/A"]).Order(StringComparer.Ordinal), standard.Ids(query.Excluded));
        }
        Assert.All(paper.Queries, query => Assert.Empty(query.Excluded));

        static BrightExample ToExample(JsonNode row) =>
            new((string)row["id"], (string)row["query"], Strings(row["gold_ids"]), Strings(row["excluded_ids"]));

        static List<string> Strings(JsonNode list) => [.. list.AsArray().GetValues<string>()];
    }

    // The counts are those of the qrels files, taken with awk.
    [Theory]
    [InlineData(Protocol.Standard, 2501, 1666)]
    [InlineData(Protocol.Paper, 4102, 3606)]
    public async Task Trec_dl_shares_its_corpus_and_counts_grade_one_only_under_the_paper_protocol(
        Protocol protocol, int relevant19, int relevant20)
    {
        string[] qrels =
            [TestData.At("trec-dl", "qrels.dl19-passage.txt"), TestData.At("trec-dl", "qrels.dl20-passage.txt")];
        var passages = qrels
            .SelectMany(File.ReadLines)
            .Select(line => $"{line.Split(' ')[2]}\t\"a passage\n")
            .Distinct();
        var packed = Packing.TarGz(("queries.dev.tsv", "1\tother"), ("collection.tsv", string.Concat(passages)));
        var archive = ("marco.tar.gz", packed);
        foreach (var (year, topics, judgments) in new[] { (19, "dl19-passage", qrels[0]), (20, "dl20", qrels[1]) })
        {
            var queries = Packing.Gzip(File.ReadAllBytes(TestData.At("trec-dl", $"topics.{topics}.txt")));
            load.Publish(
                $"trec-dl/dl{year}",
                archive,
                ($"{year}.tsv.gz", queries),
                ($"{year}.txt", File.ReadAllBytes(judgments)));
        }

        var years = (await load.All(protocol, "trec-dl")).Select(dataset => dataset.Parts[0]).ToList();

        Assert.Same(years[0].Index, years[1].Index);
        Assert.Equal([43, 54], years.Select(year => year.Queries.Count));
        Assert.Equal([relevant19, relevant20], years.Select(year => year.Queries.Sum(query => query.Relevant.Count)));
        Assert.All(
            years[0].Queries, query => Assert.Equal(1, query.Measure(Metric.Parse("recall"), [.. query.Relevant])));

        // These passages have ids and none of their words.
        Assert.All(load.Warnings, warning => Assert.Contains("match no document", warning));
    }

    [Fact]
    public async Task Cqadupstack_is_its_forums_under_the_standard_protocol_and_one_corpus_under_the_papers()
    {
        var archive = ("cqadupstack.zip", Packing.Zip([.. Forum("gis"), .. Forum("tex")]));
        load.Publish("beir/cqadupstack", archive);
        load.Publish("beir/cqadupstack/tex", archive);

        var standard = await load.All(Protocol.Standard, "beir/cqadupstack", "beir/cqadupstack/tex");
        var merged = await load.One("beir/cqadupstack", Protocol.Paper);

        Assert.Equal(["beir/cqadupstack/gis", "beir/cqadupstack/tex"], standard[0].Parts.Select(part => part.Name));
        Assert.Same(standard[0].Parts[1].Index, Assert.Single(standard[1].Parts).Index);
        Assert.Equal(["gis_9", "tex_9"], merged.Queries.Select(query => query.Id));
        Assert.Equal(["tex_1"], merged.Ids(merged.Queries[1].Relevant));

        static (string, string)[] Forum(string name) =>
        [
            ($"cqadupstack/{name}/corpus.jsonl", $$"""{"_id": "1", "title": "", "text": "{{name}}"}"""),
            ($"cqadupstack/{name}/queries.jsonl", """{"_id": "9", "text": "help"}"""),
            ($"cqadupstack/{name}/qrels/test.tsv", "query-id\tcorpus-id\tscore\n9\t1\t1\n"),
        ];
    }

    [Fact]
    public async Task The_built_in_datasets_need_no_download()
    {
        var datasets = await load.All(Protocol.Standard, "dotnet");

        Assert.Equal(
            ["dotnet/net", "dotnet/xml", "dotnet/security", "dotnet/data"], datasets.Select(dataset => dataset.Name));
        Assert.All(datasets, dataset => Assert.InRange(dataset.Parts[0].Index.Count, 2000, 3700));
        Assert.All(datasets, dataset => Assert.InRange(dataset.Parts[0].Queries.Count, 100, 240));
        var net = datasets[0].Parts[0];
        var cookie = net.Ids(net.Queries.Single(query => query.Id == "System.Net.Cookie").Relevant);
        Assert.Contains("P:System.Net.Cookie.Expires", cookie);
        Assert.DoesNotContain(cookie, id => id.Contains("#ctor"));
        Assert.Empty(load.Warnings);
    }

    [Fact]
    public void An_sdk_without_documentation_is_explained() => Assert.Contains(
        "there is none under",
        Assert.Throws<InputException>(() => SdkDocs.Read("dotnet/net", load.Folder.Path)).Message);

    sealed record BrightDocument(
        [property: JsonPropertyName("id")] string Id,
        [property: JsonPropertyName("content")] string Content);

    sealed record BrightExample(
        [property: JsonPropertyName("id")] string Id,
        [property: JsonPropertyName("query")] string Query,
        [property: JsonPropertyName("gold_ids")] List<string> Gold,
        [property: JsonPropertyName("excluded_ids")] List<string> Excluded);

    [Fact]
    public void A_parameters_description_is_answered_by_its_type()
    {
        using var sdk = new TempFolder();
        sdk.Write("packs/Microsoft.NETCore.App.Ref/10.0.0/ref/System.IO.xml", """
            <doc><members>
              <member name="T:System.String"><summary>Some text.</summary></member>
              <member name="T:System.IO.Pipe"><summary>Carries bytes.</summary></member>
              <member name="M:System.IO.Pipe.Join(System.String,System.IO.Pipe)">
                <param name="name">What the joined one is to be called.</param>
                <param name="other">The one to join to this one.</param>
              </member>
            </members></doc>
            """);

        var source = SdkDocs.Read(SdkDocs.Types, sdk.Path);

        var topic = Assert.Single(source.Topics);
        Assert.Equal("The one to join to this one.", topic.Text);
        Assert.Equal(["System.IO.Pipe"], topic.Relevant);
        Assert.Equal(["String", "Pipe"], source.Corpus.Read().Select(document => document.Title));
    }
}
