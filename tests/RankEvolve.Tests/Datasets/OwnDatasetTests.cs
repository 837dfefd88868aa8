using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Tests.Formats;

namespace RankEvolve.Tests.Datasets;

public sealed class OwnDatasetTests : IDisposable
{
    static readonly (string, string)[] Files =
    [
        ("pets/Docs.jsonl", "{\"id\": 1, \"text\": \"cats purr\"}\n{\"id\": 2, \"text\": \"dogs bark\"}"),
        ("pets/topics.tsv", "7\tpurring\n8\tbarking"),
        ("pets/qrels/test.tsv", "7\t1\t1"),
        ("pets/qrels/train.tsv", "8\t2\t1"),
    ];

    readonly Loading load = new();

    public void Dispose() => load.Dispose();

    [Theory]
    [InlineData("pets")]
    [InlineData("pets.zip")]
    [InlineData("pets.tar.gz")]
    public async Task Files_are_found_by_their_usual_names_and_a_suffix_picks_the_split(string name)
    {
        Array.ForEach(Files, file => load.Folder.Write(file.Item1, file.Item2));
        File.WriteAllBytes(load.Folder["pets.zip"], Packing.Zip([.. Files, ("__MACOSX/pets/._Docs.jsonl", "")]));
        File.WriteAllBytes(load.Folder["pets.tar.gz"], Packing.TarGz(Files));

        var datasets = await load.All(Protocol.Standard, load.Folder[name], load.Folder[name] + ":train");

        Assert.Equal(["pets", "pets:train"], datasets.Select(dataset => dataset.Name));
        var (test, train) = (datasets[0].Parts[0], datasets[1].Parts[0]);
        Assert.Equal(["purring", "barking"], test.Queries.Concat(train.Queries).Select(query => query.Text));
        Assert.Equal(["1"], test.Ids(test.Queries[0].Relevant));
        Assert.Same(test.Index, train.Index);
        Assert.NotEqual(test.Fingerprint, train.Fingerprint);
        Assert.Empty(load.Warnings);
        Assert.Contains(
            "no judgments for the split \"dev\", only qrels/test.tsv", await load.Refusal(load.Folder[name] + ":dev"));
    }

    [Fact]
    public async Task An_archive_entry_is_never_written_under_its_name()
    {
        var escaping = Files.Select(file => ($"../../{file.Item1}", file.Item2)).ToArray();
        File.WriteAllBytes(load.Folder.Write("a/b/pets.zip", ""), Packing.Zip(escaping));

        Assert.Equal(2, (await load.One(load.Folder["a/b/pets.zip"])).Index.Count);
        Assert.Empty(Directory.GetFileSystemEntries(load.Folder.Path, "Docs.jsonl", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task Judgments_that_carry_the_query_text_need_no_queries_file()
    {
        load.Folder.Write("shop/products-corpus.csv", "SKU,Name,Description\na,Mug,holds tea\nb,Cap,wool\n");
        load.Folder.Write("shop/judgments.csv", "Query,SKU,Rating\n\"mug, large\",a,2\ncap,b,1\n\"mug, large\",b,0\n");

        var shop = await load.One(load.Folder["shop"]);

        Assert.Equal(["mug, large", "cap"], shop.Queries.Select(query => query.Text));
        Assert.Equal(["a"], shop.Ids(shop.Queries[0].Relevant));
    }

    [Fact]
    public async Task Text_files_are_documents_named_by_their_paths()
    {
        load.Folder.Write("wiki/docs/a.md", "# Cats\nThey purr.");
        load.Folder.Write("wiki/docs/more/b.txt", "Dogs bark.");
        load.Folder.Write("wiki/judgments.csv", "query,file\npets,a\npets,more/b.txt\n");
        Document[] expected = [new("a.md", "They purr.", "Cats"), new("more/b.txt", "Dogs bark.")];

        var wiki = await load.One(load.Folder["wiki"]);

        Assert.Equal(["a.md", "more/b.txt"], wiki.Ids(wiki.Queries[0].Relevant));
        foreach (var source in (string[])[load.Folder["wiki"], load.Folder["wiki/docs"]])
            Assert.Equal(expected, (await load.Loader().OpenCorpusAsync(new() { Source = source }, default)).Documents);
    }

    [Fact]
    public async Task Everything_untidy_is_reported_in_one_line()
    {
        var path =
            load.Write("c", "a,cats\na,again\nb,\n", "q1,cats\nq2,dogs\nq3,cows\n", "q1,a,1\nq1,z,1\nq3,a,0\nq4,a,1\n");

        var collection = await load.One(path);

        Assert.Equal(
            "c: 1 unjudged query (\"q2\": not run); 1 judgment of an absent document (\"z\": counted as missed); "
            + "1 query with no relevant document (\"q3\": scored 0); "
            + "1 judged query absent from the queries (\"q4\": not run); "
            + "1 repeated document id (\"a\": the first is kept); 1 empty document (never retrieved).",
            Assert.Single(load.Warnings));
        Assert.Equal(
            [0.5, 0], collection.Queries.Select(query => query.Measure(Metric.Recall100, collection.Docs("a"))));
    }

    [Fact]
    public async Task The_paper_protocol_has_binary_gains_and_leaves_out_what_cannot_be_found()
    {
        var path = load.Write("c", "a,cats\nb,dogs\n", "q1,pets\nq2,cows\n", "q1,a,3\nq1,b,1\nq1,z,1\nq2,z,1\n");

        var collection = await load.One(path, Protocol.Paper);

        Assert.Equal(1, Assert.Single(collection.Queries).Measure(Metric.Ndcg10, collection.Docs("b", "a")));
    }

    [Theory]
    [InlineData("mine", Protocol.Standard, "1")]
    [InlineData("ArguAna", Protocol.Standard, "1")]
    [InlineData("arguana", Protocol.Paper, "")]
    public async Task A_query_is_dropped_from_its_own_results_but_a_merely_equal_id_is_kept(
        string name, Protocol protocol, string dropped)
    {
        var path = load.Write(name, "1,why cats purr\n2,dogs\n3,answer\n", "1,cats purr\n2,cows\n", "1,3,1\n2,3,1\n");

        var collection = await load.One(path, protocol);

        Assert.Equal(dropped, string.Join(' ', collection.Ids(collection.Queries.SelectMany(query => query.Excluded))));
    }

    [Theory]
    [InlineData(
        "007,cats",
        "q1,cats",
        "q1,7,1",
        "no document id in common. The judgments have \"7\"; the documents have \"007\"")]
    [InlineData("a,cats", "q1,cats", "1,a,1", "no query id in common")]
    [InlineData("a,cats", "q1,cats", "q1,a,0", "no document is judged relevant")]
    [InlineData("", "q1,cats", "q1,a,1", "holds no documents")]
    public async Task A_collection_that_can_measure_nothing_is_refused(
        string documents, string queries, string judgments, string message) =>
        Assert.Contains(message, await load.Refusal(load.Write("c", documents, queries, judgments)));

    [Fact]
    public async Task A_missing_or_doubtful_file_and_a_mistyped_name_are_explained()
    {
        var path = load.Write("c", "a,cats", "q1,cats", "q1,a,1");

        File.Delete(load.Folder["c/queries.csv"]);
        Assert.Contains("has no queries: it holds corpus.csv, qrels.csv", await load.Refusal(path));
        load.Folder.Write("c/docs.jsonl", "");
        Assert.Contains("each of corpus.csv, docs.jsonl could be the documents", await load.Refusal(path));
        Assert.Contains("Did you mean \"beir/scifact\"?", await load.Refusal("scifact"));
    }

    [Fact]
    public void Anchoring_makes_paths_absolute_and_leaves_names_alone()
    {
        var path = load.Write("c", "", "", "");
        load.Write("beir", "", "", "");
        var files =
            new DatasetSpec { Source = "c:dev", Queries = new FileSpec { Path = "q.csv" } }.Anchor(load.Folder.Path);

        Assert.Equal(($"{path}:dev", load.Folder["q.csv"]), (files.Source, files.Queries.Path));
        Assert.Equal("beir", new DatasetSpec { Source = "beir" }.Anchor(load.Folder.Path).Source);
    }
}
