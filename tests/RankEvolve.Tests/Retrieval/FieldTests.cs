using RankEvolve.Rankers;

namespace RankEvolve.Tests.Retrieval;

public class FieldTests
{
    static readonly string[] Names = ["brand", "title", "tags", "notes"];

    static readonly Dictionary<string, (Func<Corpus, Channel>, Func<string, string, IEnumerable<string>>)> Kinds = new()
    {
        ["words"] = (c => c.Words, (_, word) => [word]),
        ["surface"] = (c => c.Surface, (_, word) => [word]),
        ["tags"] = (c => c.Field("tags"), (field, word) => field == "tags" ? [word] : []),
        ["titles"] = (c => c.Titles, (field, word) => field == "title" ? [word] : []),
        ["bodies"] = (c => c.Bodies, (field, word) => field == "title" ? [] : [word]),
        ["parts"] = (c => c.Bodies.Split(Parts), (field, word) => field == "title" ? [] : Parts(word)),
    };

    public static TheoryData<string> Channels => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(Channels))]
    public void A_channel_holds_its_fields_in_order_and_no_pair_spans_two(string name)
    {
        using var folder = new TempFolder();
        var documents = RandomDocuments(new Random(1), 300);
        SearchIndex.Build(documents, Analyzer.ForLanguage("none")).Save(folder["index"]);
        using var index = SearchIndex.Open(folder["index"]);
        var (create, features) = Kinds[name];
        var channel = create(new Corpus(index, Kernels.Widest, 1));
        var pairs = channel.Pairs(window: 2);

        foreach (var document in documents)
        {
            var doc = index.Find(document.Id);
            var fields = Names.Select(field => Words(document, field).SelectMany(w => features(field, w)).ToList());
            var expected = fields.SelectMany(tokens =>
                tokens.SelectMany((first, i) => tokens.Skip(i + 1).Take(2).Select(next => $"{first} {next}"))).ToList();

            Assert.Equal(fields.SelectMany(f => f), channel.Tokens(doc).ToArray().Select(t => channel.Space.Text(t)));
            Assert.Equal((fields.Sum(f => f.Count), expected.Count), (channel.Length(doc), pairs.Length(doc)));
            Assert.Equal(expected.CountBy(p => p), pairs.Terms(doc).Select(p => KeyValuePair.Create(p.Text, p.Count)));
            Assert.All(pairs.Terms(doc), pair => Assert.Equal(pair.Count, pairs.Tf(pair, doc)));
        }
        var all = Enumerable.Range(0, index.Count).SelectMany(pairs.Terms).Distinct();
        Assert.Equal(pairs.TokenCount, all.Sum(pair => pair.Cf));
    }

    [Theory]
    [InlineData(1, 5)]
    [InlineData(2, 70)]
    [InlineData(3, 900)]
    public void Bm25f_gives_the_scores_of_its_formula(int seed, int count)
    {
        var random = new Random(seed);
        var documents = RandomDocuments(random, count);
        var searcher = SearchIndex.Build(documents, Analyzer.ForLanguage("none")).Use(corpus => new Bm25F(corpus));
        var mean = documents.Average(document => Repeated(document).Count());

        foreach (var query in Enumerable.Range(1, 8).Select(words => Text(random, words)))
        {
            var expected = new Dictionary<string, double>();
            foreach (var word in RandomCorpus.Split(query))
            {
                var holders = documents.Select(d => (d.Id, Tf: Frequency(d, word))).Where(d => d.Tf > 0).ToList();
                var idf = Math.Log(1 + (count - holders.Count + 0.5) / (holders.Count + 0.5));
                foreach (var (id, tf) in holders)
                    expected[id] = expected.GetValueOrDefault(id) + idf * tf / (tf + 1.2);
            }
            var hits = searcher.Search(query, count);
            Assert.Equal(expected.Count, hits.Count);
            Assert.All(hits, hit => Assert.Equal(expected[hit.Id], hit.Score, tolerance: 1e-4));
        }

        double Frequency(Document document, string word) =>
            Repeated(document).Count(w => w == word) / (0.25 + 0.75 * Repeated(document).Count() / mean);

        static IEnumerable<string> Repeated(Document document) =>
            Names.Concat(["brand", "brand"]).SelectMany(field => Words(document, field));
    }

    [Fact]
    public void A_plain_title_and_text_are_two_fields_that_a_pair_may_span()
    {
        var corpus = CorpusOf(new Document("a", "kettle", "red"));

        Assert.Equal<string>(["title", "text"], corpus.FieldNames);
        Assert.Equal("red", Assert.Single(corpus.Field("title").Terms(0)).Text);
        Assert.Equal("red kettl", Assert.Single(corpus.Words.Pairs().Terms(0)).Text);
    }

    [Fact]
    public void A_text_beside_named_fields_is_a_field_and_may_not_be_named_again()
    {
        var corpus = CorpusOf(new Document("a", "kettle") { Fields = Field("brand", "acme") });

        Assert.Equal<string>(["text", "brand"], corpus.FieldNames);
        Assert.Equal((0, 2), (corpus.Titles.Length(0), corpus.Bodies.Length(0)));
        Assert.Throws<InvalidDataException>(() => CorpusOf(new Document("a", "pot") { Fields = Field("text", "pan") }));
    }

    [Fact]
    public void A_name_that_the_corpus_lacks_is_answered_with_those_it_has()
    {
        var corpus = CorpusOf(new Document("a", "kettle"));

        Assert.Contains(
            "no field \"brand\". It has title, text.",
            Assert.Throws<ArgumentException>(() => corpus.Field("brand")).Message);
        Assert.Contains("It has none.", Assert.Throws<ArgumentException>(() => corpus.Attribute("price")).Message);
    }

    [Fact]
    public void An_attribute_keeps_missing_values_out_of_its_statistics()
    {
        using var folder = new TempFolder();
        SearchIndex.Build(
        [
            new("first", "x"), Priced("a", 1), Priced("b", 3), Priced("nan", double.NaN), Priced("c", 3),
            Priced("d", 9), new("last", "x"),
        ]).Save(folder["index"]);
        using var index = SearchIndex.Open(folder["index"]);

        var price = new Corpus(index, Kernels.Widest, 1).Attribute("price");

        int[] docs = [.. "first a b nan d last".Split(' ').Select(index.Find)];
        Assert.Equal([null, 1, 3, null, 9, null], docs.Select(doc => price[doc]));
        Assert.Equal([null, 0.125f, 0.5f, null, 0.875f, null], docs.Select(price.Percentile));
        Assert.Equal(
            (4, 1f, 9f, 4f, 3f, 3f),
            (price.Count, price.Min, price.Max, price.Mean, price.Median, price.StandardDeviation));
    }

    [Fact]
    public void An_infinite_attribute_is_refused_by_name() => Assert.Contains(
        "\"price\" of document \"a\"",
        Assert.Throws<InvalidDataException>(() => CorpusOf(Priced("a", double.PositiveInfinity))).Message);

    static Corpus CorpusOf(Document document) => new(SearchIndex.Build([document]), Kernels.Widest, 1);

    static Dictionary<string, string> Field(string name, string text) => new() { [name] = text };

    static Document Priced(string id, double price) =>
        new(id, "x") { Attributes = new Dictionary<string, double> { ["price"] = price } };

    static string[] Words(Document document, string field) =>
        RandomCorpus.Split(document.Fields.GetValueOrDefault(field, ""));

    static string[] Parts(string word) => word.Length == 3 ? [] : [word[..2], word[2..]];

    static string Text(Random random, int words) =>
        string.Join(' ', Enumerable.Range(0, words).Select(_ => $"w{(int)Math.Pow(200, random.NextDouble())}x"));

    // The first document has every field, which fixes their order.
    static Document[] RandomDocuments(Random random, int count) =>
    [
        .. Enumerable.Range(0, count).Select(i => new Document($"{i}", "")
        {
            Fields = Names.Where(_ => i == 0 || random.Next(5) > 0)
                .ToDictionary(name => name, _ => Text(random, i == 0 ? 2 : random.Next(7))),
        }),
    ];
}
