using System.Text;
using RankEvolve.Rankers;
using RankEvolve.Tests.Retrieval;

namespace RankEvolve.Tests.Judgments;

public class EvidenceTests
{
    static readonly SearchIndex Shop = SearchIndex.Build(
    [
        new("sofa", "leather sofa"), new("bed", "sofa bed"), new("chair", "leather chair"), new("lamp", "desk lamp"),
    ]);

    static readonly JudgmentSet Known = new(
    [
        new("leather couch", "sofa", 3), new("leather couch", "chair", 1), new("leather couch", "lamp", 0),
        new("cheap couch", "bed"), new("cheap couch", "sofa"),
        new("leather lamp", "lamp"),
    ]);

    [Fact]
    public void A_similar_query_shows_its_grades_and_what_it_rejected()
    {
        var similar = Seen("couch, leather").Similar();

        var (nearest, cosine) = similar[0];
        Assert.Equal(3, similar.Length);
        Assert.Equal(1, cosine, 1e-6);
        Assert.Equal(["leather", "couch"], nearest.Words.ToArray());
        Assert.Equal([("chair", 1 / 3f), ("sofa", 1)], Named(nearest.Relevant));
        Assert.Equal(3, nearest.TopGrade);
        Assert.Equal("lamp", Shop.Id(Assert.Single(nearest.Rejected)));
    }

    [Fact]
    public void A_word_that_no_document_has_leads_to_documents_and_terms()
    {
        var couch = Assert.Single(Seen("green couches").Words());

        Assert.Equal(("couch", 2, null, null), (couch.Text, couch.Queries, couch.Term, couch.Recall));
        Assert.Equal([("bed", 1), ("chair", 1 / 3f), ("sofa", 2)], Named(couch.Documents));
        Assert.Equal(["sofa", "leather"], couch.Translations.Select(one => one.Term.Text));
    }

    [Fact]
    public void Recall_is_the_mean_share_of_relevant_documents_that_hold_the_word()
    {
        var judged = Seen("anything");

        Assert.Equal(0.5f, judged.Find("Leather").Recall);
        Assert.Equal(1, judged.Find("lamps").Recall);
        Assert.Equal(2 / 3f, judged.MeanRecall, 1e-5);
        Assert.Null(judged.Find("desk"));
    }

    [Fact]
    public void A_document_knows_the_queries_that_judged_it()
    {
        var (judged, sofa, lamp) = (Seen("anything"), Shop.Find("sofa"), Shop.Find("lamp"));

        var sharing = judged.Sharing([new(sofa, 2), new(Shop.Find("chair"), 3)], count: 5);

        Assert.Equal((2, 0, 4), (judged.TimesRelevant(sofa), judged.TimesRejected(sofa), judged.FieldLength(sofa)));
        Assert.Equal((1, 1), (judged.TimesRelevant(lamp), judged.TimesRejected(lamp)));
        Assert.Equal(2.5f, judged.AverageFieldLength);
        Assert.Equal(["leather", "cheap"], sharing.Select(one => one.Query.Words[0]));
        Assert.Equal([3, 2], sharing.Select(one => MathF.Round(one.Overlap, 4)));
    }

    [Fact]
    public void Without_judgments_all_is_empty()
    {
        var judged = Shop.Parse("leather couch").Judged;

        Assert.Equal((0, 0, 0), (judged.Count, judged.MeanRecall, judged.AverageFieldLength));
        Assert.Equal((0, 0, 0), (judged.TimesRelevant(1), judged.TimesRejected(1), judged.FieldLength(1)));
        Assert.Empty(judged.Similar());
        Assert.Empty(judged.Words());
        Assert.Empty(judged.Sharing([new(1, 1)], 5));
        Assert.Null(judged.Find("leather"));
    }

    // With 3,000 queries, the common words' and documents' lists are longer than what is read of them.
    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 40)]
    [InlineData(3, 3000)]
    public void Hiding_queries_gives_exactly_what_never_having_them_gives_in_any_order(int seed, int count)
    {
        var (random, corpus) = (new Random(seed), new RandomCorpus(seed, 150));
        var index = corpus.Index;
        var all = Enumerable.Range(0, count).Select(_ => RandomQuery(random, index.Count)).ToArray();
        var whole = index.IndexJudgments(all);

        for (var trial = 0; trial < 8; trial++)
        {
            int[] hidden = [.. Enumerable.Range(0, 1 + trial * trial).Select(_ => random.Next(count)).Distinct()];
            var rest = all.Where((_, place) => !hidden.Contains(place)).ToArray();
            random.Shuffle(rest);
            var (hiding, rebuilt) = (new Lazy<VisibleJudgments>(() => new(whole, hidden)), index.Learn(rest));

            foreach (var text in corpus.Queries.Prepend(all[hidden[0]].Text))
                Assert.Equal(Everything(index, text, rebuilt), Everything(index, text, hiding));
        }
    }

    [Fact]
    public void When_serving_a_query_finds_itself_even_if_all_its_words_are_common()
    {
        var common = Enumerable.Range(0, 6000).Select(i => new Judgment($"{(i % 2 == 0 ? "red" : "mug")} n{i}", "bed"));
        var searcher = Shop.Use(c => new RankEvolveLearned(c), new JudgmentSet([.. common, new("red mug", "lamp")]));

        Assert.Equal(["red", "mug"], searcher.Parse("red mug").Judged.Similar()[0].Query.Words.ToArray());
        Assert.Contains(searcher.Search("red mug"), hit => hit.Id == "lamp");
    }

    [Fact]
    public void Without_judgments_the_learned_ranker_is_rankevolve_2()
    {
        var corpus = new RandomCorpus(5, 600);
        var plain = corpus.Index.Use(seen => new RankEvolve2(seen));
        var learned = corpus.Index.Use(seen => new RankEvolveLearned(seen));

        Assert.All(corpus.Queries, query => Assert.Equal(plain.Search(query, 200), learned.Search(query, 200)));
    }

    [Fact]
    public void The_learned_ranker_finds_what_no_word_of_the_query_matches()
    {
        Assert.Empty(Shop.Use(corpus => new RankEvolveLearned(corpus)).Search("green couch"));
        Assert.Equal("sofa", Shop.Use(corpus => new RankEvolveLearned(corpus), Known).Search("green couch")[0].Id);
    }

    static JudgedQueries Seen(string text) => Shop.Parse(text, Shop.Learn(Known.For(Shop))).Judged;

    static IEnumerable<(string, float)> Named(IEnumerable<ScoredDoc> docs) =>
        docs.Select(one => (Shop.Id(one.Doc), one.Score)).Order();

    static GradedQuery RandomQuery(Random random, int documents)
    {
        int Skewed(int limit) => (int)Math.Pow(limit, Math.Pow(random.NextDouble(), 2));

        var words = Enumerable.Range(0, random.Next(6)).Select(_ => $"w{Skewed(5000)}x");
        var docs = Enumerable.Range(0, random.Next(5)).Select(_ => Skewed(documents)).Distinct();
        return new GradedQuery(string.Join(' ', words), [.. docs.Select(doc => new ScoredDoc(doc, random.Next(4)))]);
    }

    /// <summary>All that a ranker could read. A float prints with every bit.</summary>
    static string Everything(SearchIndex index, string text, Lazy<VisibleJudgments> judgments)
    {
        var (judged, seen) = (index.Parse(text, judgments).Judged, new StringBuilder());
        void Note<TItem>(params IEnumerable<TItem> items) => seen.AppendJoin(' ', items).AppendLine();

        Note<float>(judged.Count, judged.MeanRecall, judged.AverageFieldLength);
        Note(Enumerable.Range(0, index.Count)
            .Select(doc => (judged.TimesRelevant(doc), judged.TimesRejected(doc), judged.FieldLength(doc))));
        var sharing = judged.Sharing([new(1, 1), new(2, 0.3f), new(9, 2)], 30);
        foreach (var (other, value) in judged.Similar().Concat(sharing))
        {
            Note<float>(value, other.TopGrade);
            Note<string>(other.Words);
            Note<ScoredDoc>(other.Relevant);
            Note<int>(other.Rejected);
            Note<(Term, float)>(other.Keywords());
        }
        foreach (var word in judged.Words().Append(judged.Find("w2x")).OfType<JudgedWord>())
        {
            Note<object>(word.Text, word.Term, word.Queries, word.Recall);
            Note<ScoredDoc>(word.Documents);
            Note<(Term, float)>(word.Translations);
        }
        return seen.ToString();
    }
}
