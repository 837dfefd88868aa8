namespace RankEvolve.Tests.Retrieval;

/// <summary>What a ranker has for reading a query and its best hits closely.</summary>
public class CloseReadingTests
{
    [Fact]
    public void Matches_are_every_place_of_the_terms_in_order()
    {
        var data = new RandomCorpus(5, 300);
        var words = CorpusOf(data.Index).Words;

        foreach (var terms in data.Queries.Select(query => words.Terms(data.Index.Parse(query))))
        {
            Assert.All(data.Tokens.Index(), doc => Assert.Equal(
                doc.Item.Select((word, at) => (Array.FindIndex(terms, term => term.Text == word), at))
                    .Where(match => match.Item1 >= 0),
                words.Matches(terms, doc.Index)));
        }
    }

    [Fact]
    public void No_match_is_next_to_one_in_another_field()
    {
        var index = SearchIndex.Build(
            [new("a", "") { Fields = new Dictionary<string, string> { ["name"] = "big red", ["tags"] = "mug" } }]);
        var words = CorpusOf(index).Words;

        Assert.Equal([(0, 1), (1, 102)], words.Matches(words.Terms(index.Parse("red mug")), 0));
    }

    [Fact]
    public void Grams_are_linked_to_their_words_whether_or_not_the_corpus_has_those()
    {
        var index = SearchIndex.Build([new("a", "banana band")]);
        var corpus = CorpusOf(index);
        var query = index.Parse("Banana bandit, banana bandit? zzz");

        Assert.Equal("Banana bandit, banana bandit? zzz", query.Text);
        Assert.Equal(
            ["banana: ^ba 2, ban 2, ana 4, nan 2", "bandit: ^ba 2, ban 2, and 2", "zzz: "],
            corpus.Words.Grams(3).TermsByToken(query).Select(word =>
                $"{word.Token}: {string.Join(", ", word.Terms.Select(term => $"{term.Text} {term.Count}"))}"));
        Assert.Throws<NotSupportedException>(() => corpus.Words.TermsByToken(query));
    }

    [Fact]
    public void Each_field_has_its_surface_forms_in_a_saved_index_too()
    {
        using var folder = new TempFolder();
        SearchIndex.Build([new("a", "The band's story", "The Who")]).Save(folder["index"]);
        using var index = SearchIndex.Open(folder["index"]);
        string Forms(string field) => string.Join(' ', CorpusOf(index).SurfaceOf(field).Terms(0));

        Assert.Equal(("The Who", "The band's story"), (Forms("title"), Forms("text")));
    }

    [Theory]
    [InlineData("english", "The running dogs", "run dog", "What does doe", "dog")]
    [InlineData("german", "Die Häuser", "haus", "Welche nicht", "what")]
    [InlineData("dutch", "De katten", "kat", "het wat", "what")]
    [InlineData("none", "The Dogs", "the dogs", "", "the")]
    public void The_language_stems_and_knows_its_function_words(
        string language, string text, string stems, string stopWords, string other)
    {
        var corpus = CorpusOf(SearchIndex.Build([], Analyzer.ForLanguage(language)));

        Assert.Equal(stems.Split(' '), corpus.Analyze(text));
        Assert.All(RandomCorpus.Split(stopWords), word => Assert.True(corpus.IsStopWord(word)));
        Assert.False(corpus.IsStopWord(other));
    }

    [Theory]
    [InlineData(0f)]
    [InlineData(1f)]
    [InlineData(-1e4f)]
    [InlineData(1e4f)]
    public void A_head_that_is_put_first_stays_ahead_of_any_tail_in_its_own_order(float tail)
    {
        var index = SearchIndex.Build([.. "abcd".Select(id => new Document($"{id}", "cat"))]);
        var searcher = index.Use(_ => new LambdaRanker((_, scores) =>
        {
            foreach (var id in "acd")
                scores.Add(index.Find($"{id}"), tail);
            scores.PutFirst([new(index.Find("a"), 0), new(index.Find("b"), 1)]);
        }));

        Assert.Equal("badc", string.Concat(searcher.Search("cat").Select(hit => hit.Id)));
    }

    [Fact]
    public void An_excluded_document_cannot_be_put_first()
    {
        var index = SearchIndex.Build([new("a", "cat"), new("b", "cat")]);
        var searcher = index.Use(_ => new LambdaRanker((_, scores) => scores.PutFirst([new(0, 2), new(1, 1)])));

        Assert.Equal([new ScoredDoc(1, 1)], searcher.Rank(index.Parse("cat"), [0], 10));
    }

    static Corpus CorpusOf(SearchIndex index) => new(index, Kernels.Widest, 1);
}
