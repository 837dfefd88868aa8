using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Rankers;

namespace RankEvolve.Tests.Retrieval;

public class IndexTests
{
    static readonly Document[] Pets =
    [
        new("cat", "Cats purr, and chase mice.", "The cat"),
        new("dog", "A dog's bark is loud; dogs chase cats."),
        new("fish", "Fish swim."),
    ];

    public static TheoryData<string> Analyzers => [.. Analyzer.Languages, "paper"];

    [Theory]
    [MemberData(nameof(Analyzers))]
    public void Analysing_each_surface_form_gives_the_words_of_the_whole_text(string name)
    {
        string[] pieces =
        [
            "Running", "the", "l'avion", "dogs", "'s", "U.S", "3.14", "1,000", "IL-2", "a_b", "東京都", "한국어",
            "Häuser", "книги", "😀",
            " ", " ", " ", "\n", "\t", "\u00A0", ".", ",", ";", ":", "!", "?", "\"", "'", "(", ")", "[",
            "]", "{", "}", "-", "/",
        ];
        var random = new Random(4);
        var analyzer = Analyzer.Named(name);
        Document[] documents =
            [.. Enumerable.Range(0, 150).Select(i => new Document($"{i}", string.Concat(random.GetItems(pieces, 20))))];

        var index = SearchIndex.Analyze(documents, analyzer, threads: 2);

        foreach (var document in documents)
        {
            var indexed = index.Data.Words[index.Find(document.Id)].ToArray()
                .Select(word => index.Data.Vocabulary[word].ToString());
            Assert.Equal(index.Parse(document.Text).Words, indexed);
        }
    }

    [Theory]
    [InlineData("scifact", 838_084, 850_697)]
    [InlineData("nfcorpus", 636_966, 655_198)]
    [InlineData("arguana", 969_528, 980_416)]
    public async Task Token_counts_are_those_of_the_reference_analyzers(string dataset, int standard, int paper)
    {
        foreach (var (protocol, tokens) in new[] { (Protocol.Standard, standard), (Protocol.Paper, paper) })
        {
            var corpus = await new DatasetLoader(protocol, "english", 2, _ => { })
                .OpenCorpusAsync(new() { Source = TestData.At(dataset) }, default);
            Assert.Equal(tokens, corpus.Index.WordCount);
        }
    }

    [Theory]
    [InlineData("turkish", "IŞIK İSTANBUL", "ışık istanbul")]
    [InlineData("greek", "ΟΔΟΣ", "οδός")]
    public void Letter_case_follows_the_language(string language, string upper, string lower)
    {
        var index = SearchIndex.Build([], Analyzer.ForLanguage(language));

        Assert.Equal<string>(index.Parse(lower).Words, index.Parse(upper).Words);
    }

    [Fact]
    public void Bm25_gives_the_score_worked_out_by_hand()
    {
        // "fish swim" has 2 words, and the mean is 13/3. idf = ln(1 + 2.5/1.5), tf = 1.
        var expected = Math.Log(1 + 2.5 / 1.5) / (1 + 0.9 * (0.6 + 0.4 * 2 / (13 / 3.0)));

        var hit = Assert.Single(SearchIndex.Build(Pets).Use(corpus => new Bm25(corpus)).Search("swimming"));

        Assert.Equal("fish", hit.Id);
        Assert.Equal(expected, hit.Score, tolerance: 1e-6);
    }

    [Fact]
    public void A_saved_index_searches_as_it_did_from_many_threads()
    {
        using var folder = new TempFolder();
        var built = SearchIndex.Build(Pets);
        built.Save(folder["pets.index"]);
        var expected = built.Use(corpus => new Bm25Star(corpus)).Search("chasing cats");

        using var opened = SearchIndex.Open(folder["pets.index"]);
        var searcher = opened.Use(corpus => new Bm25Star(corpus));

        Assert.Equal(["cat", "dog"], expected.Select(hit => hit.Id));
        Parallel.For(0, 200, _ => Assert.Equal(expected, searcher.Search("chasing cats")));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void An_index_has_the_same_bytes_however_many_threads_built_it(int threads)
    {
        using var folder = new TempFolder();
        var random = new Random(1);
        var documents = Enumerable.Range(0, 9000).Select(doc => new Document(
            $"d{doc % 8500}", string.Join(' ', Enumerable.Range(0, 20).Select(_ => $"W{random.Next(30_000)}s"))))
            .ToList();

        SearchIndex.Analyze(documents, Analyzer.English, 1).Save(folder["one"]);
        SearchIndex.Analyze(documents, Analyzer.English, threads).Save(folder["many"]);

        Assert.Equal(File.ReadAllBytes(folder["one"]), File.ReadAllBytes(folder["many"]));
        using var index = SearchIndex.Open(folder["many"]);
        Assert.Equal((8500, 500), (index.Count, index.RepeatedIds));
        Assert.All(documents[..8500], document => Assert.Equal(document.Text, index.Text(index.Find(document.Id))));
    }

    [Fact]
    public void A_posting_that_names_no_document_is_refused_before_it_is_added() =>
        Assert.Throws<InvalidDataException>(() =>
            ImpactList.Pack(new[] { 3, 1000 }, [1, 1], documentCount: 1000, Kernels.Widest));

    [Fact]
    public void An_index_cut_short_anywhere_is_refused_by_name()
    {
        using var folder = new TempFolder();
        SearchIndex.Build(Pets).Save(folder["whole"]);
        var bytes = File.ReadAllBytes(folder["whole"]);

        // With only its checksum gone, it is the index of an early release.
        for (var length = 0; length < bytes.Length - sizeof(ulong); length += 5)
        {
            File.WriteAllBytes(folder["cut"], bytes[..length]);
            Assert.Contains(
                folder["cut"], Assert.Throws<InvalidDataException>(() => SearchIndex.Open(folder["cut"])).Message);
        }
    }

    [Fact]
    public void A_bit_that_is_flipped_anywhere_in_an_index_is_noticed()
    {
        using var folder = new TempFolder();
        SearchIndex.Build(Pets).Save(folder["whole"]);
        var bytes = File.ReadAllBytes(folder["whole"]);

        foreach (var (at, value) in bytes.Index())
        {
            File.WriteAllBytes(folder["bad"], [.. bytes[..at], (byte)(value ^ (1 << (at % 7))), .. bytes[(at + 1)..]]);
            Assert.Throws<InvalidDataException>(() => SearchIndex.Open(folder["bad"]));
        }
    }

    [Fact]
    public void An_index_of_a_later_format_is_refused_with_its_version()
    {
        using var folder = new TempFolder();
        SearchIndex.Build(Pets).Save(folder["index"]);
        var bytes = File.ReadAllBytes(folder["index"]);
        bytes[32] = 9;
        File.WriteAllBytes(folder["index"], bytes);

        Assert.Contains(
            "version 9", Assert.Throws<InvalidDataException>(() => SearchIndex.Open(folder["index"])).Message);
    }

    [Fact]
    public void Searching_a_disposed_index_throws_rather_than_reading_freed_memory()
    {
        using var folder = new TempFolder();
        SearchIndex.Build(Pets).Save(folder["index"]);
        var index = SearchIndex.Open(folder["index"]);
        var searcher = index.Use(corpus => new Bm25(corpus));

        index.Dispose();

        Assert.Throws<ObjectDisposedException>(() => searcher.Search("cat"));
    }

    [Fact]
    public void A_repeated_id_is_named() =>
        Assert.Contains(
            "\"dog\"", Assert.Throws<ArgumentException>(() => SearchIndex.Build([.. Pets, Pets[1]])).Message);
}
