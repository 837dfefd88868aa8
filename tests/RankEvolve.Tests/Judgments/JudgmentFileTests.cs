using RankEvolve.Rankers;

namespace RankEvolve.Tests.Judgments;

public sealed class JudgmentFileTests : IDisposable
{
    static readonly Document[] Furniture = [new("1", "leather sofa"), new("2", "wooden table"), new("3", "desk lamp")];
    static readonly Document[] Animals = [new("1", "striped zebra"), new("2", "arctic fox"), new("3", "barn owl")];

    readonly TempFolder folder = new();

    string Saved => folder["best.judgments"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Documents_that_are_gone_are_skipped_and_new_ones_are_found()
    {
        const string Couch = "canapé \"couch\"";
        new JudgmentSet([new(Couch, "1", 2.5), new(Couch, "2"), new("desk", "2")]).Save(Saved);

        var searcher = Use([Furniture[0], Furniture[2], new("4", "a new couch")], JudgmentSet.Load(Saved));

        Assert.Equal(1, searcher.JudgedQueryCount);
        Assert.Equal(["1", "4"], searcher.Search("couch").Select(hit => hit.Id).Order());
        Assert.Contains("canapé", File.ReadAllText(Saved));
    }

    [Fact]
    public void Each_corpus_gets_its_own_judgments_though_the_ids_are_the_same()
    {
        var (furniture, animals) = (SearchIndex.Build(Furniture), SearchIndex.Build(Animals));
        JudgmentSet.Of(
        [
            (furniture, [new("gift", [new(furniture.Find("1"), 1)])]),
            (animals, [new("gift", [new(animals.Find("2"), 1)])]),
        ]).Save(Saved);

        var loaded = JudgmentSet.Load(Saved);

        Assert.Equal(2, loaded.Count);
        Assert.Equal("1", Assert.Single(Use(Furniture, loaded).Search("gift")).Id);
        Assert.Equal("2", Assert.Single(Use(Animals, loaded).Search("gift")).Id);
        Assert.Equal(0, Use([new("1", "red apple"), new("2", "ripe pear")], loaded).JudgedQueryCount);
    }

    [Fact]
    public void The_first_format_is_read_also_with_a_byte_order_mark()
    {
        File.WriteAllText(Saved, Written("""{"text":"couch","grades":{"1":2}}"""), System.Text.Encoding.UTF8);

        Assert.Equal("1", Use(Furniture, JudgmentSet.Load(Saved)).Search("couch")[0].Id);
    }

    [Fact]
    public void A_later_version_is_refused_as_such()
    {
        File.WriteAllText(Saved, """{"format":"rankevolve-judgments","version":2,"corpora":"another shape"}""");

        Assert.Contains("format 2", Assert.Throws<InvalidDataException>(() => JudgmentSet.Load(Saved)).Message);
    }

    [Fact]
    public void Damage_is_an_error_that_names_the_file()
    {
        var whole = Written("""{"text":"couch","grades":{"1":2}}""");
        string[] damaged =
        [
            .. Enumerable.Range(0, whole.Length).Select(length => whole[..length]),
            "null", "[]", "{}", "query,document\ncouch,1", Written("null"), Written("""{"text":"couch"}"""),
            Written("""{"text":null,"grades":{}}"""), Written("""{"text":"couch","grades":{"1":"high"}}"""),
            Written("""{"text":"couch","grades":{"1":1e99}}"""),
        ];

        Assert.All(damaged, text =>
        {
            File.WriteAllText(Saved, text);
            Assert.Contains(Saved, Assert.Throws<InvalidDataException>(() => JudgmentSet.Load(Saved)).Message);
        });
    }

    [Fact]
    public void A_grade_must_be_a_number() =>
        Assert.Throws<ArgumentException>(() => new JudgmentSet([new("couch", "1", double.NaN)]));

    static string Written(string query) => $$"""
        {"format":"rankevolve-judgments","version":1,"corpora":[{"landmarks":{"1":"leather"},"queries":[{{query}}]}]}
        """;

    static Searcher Use(Document[] documents, JudgmentSet judgments) =>
        SearchIndex.Build(documents).Use(corpus => new RankEvolveLearned(corpus), judgments);
}
