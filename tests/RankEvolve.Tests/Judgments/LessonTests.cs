using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Comparison;

namespace RankEvolve.Tests.Judgments;

public class LessonTests
{
    static readonly SearchIndex Pages =
        SearchIndex.Build(Enumerable.Range(0, 200).Select(page => new Document($"{page}", $"page{page} report")));

    [Fact]
    public void New_queries_about_pages_that_no_judged_query_touched_are_noticed()
    {
        var judged = Collection(Pages, Asked(seed: 1, firstPage: 0).Select(one => (one.Text, $"{one.Page}")));

        var same = TrafficShift.Of(judged, Asked(seed: 2, firstPage: 0).Select(one => one.Text));
        var other = TrafficShift.Of(judged, Asked(seed: 2, firstPage: 100).Select(one => one.Text));

        Assert.InRange(same.Z, -3, 3);
        Assert.False(same.IsAboutOtherDocuments);
        Assert.True(other.IsAboutOtherDocuments);
        Assert.Equal(0, other.Traffic);
    }

    [Fact]
    public void Near_copies_among_the_judged_queries_do_not_make_like_traffic_look_new()
    {
        var pages = Enumerable.Range(0, 100).ToList();
        var judged = Collection(
            Pages,
            [
                .. pages.Select(page => ($"page{page} report page{page + 100}", $"{page}")),
                .. pages.Select(page => ($"page{page} report page{199 - page}", $"{page}")),
            ]);

        var shift = TrafficShift.Of(judged, pages.Select(page => $"page{page} page{(page + 1) % 100} why how when"));

        Assert.False(shift.IsAboutOtherDocuments);
    }

    [Fact]
    public void One_query_asked_often_is_too_little_to_tell()
    {
        var judged = Collection(Pages, Asked(seed: 1, firstPage: 0).Select(one => (one.Text, $"{one.Page}")));

        Assert.Null(TrafficShift.Of(judged, Enumerable.Repeat("page150", 500)));
    }

    [Fact]
    public void The_lessons_name_translations_and_the_words_that_count_most_and_least()
    {
        var shop = SearchIndex.Build(
            [new("1", "leather settees"), new("2", "velvet settees"), new("3", "cheap lamps"), new("4", "tall lamps")]);
        var judged = Collection(
            shop,
            [
                ("cheap couches", "1"), ("couches, cheap and soft", "2"), ("big couches", "1"),
                ("cheap lamps", "4"), ("bright lamps", "3"), ("small lamps", "4"),
            ]);

        var lessons = Lessons.Of(judged, count: 1);

        Assert.Equal(new WordTranslation("couches", "settees", 1, 3), Assert.Single(lessons.Translations));
        Assert.Equal(new WordRecall("lamps", 1, 3), Assert.Single(lessons.MostNeeded));
        Assert.Equal(new WordRecall("cheap", 0, 3), Assert.Single(lessons.LeastNeeded));
        Assert.Equal(0.5, lessons.MeanRecall, 1e-6);
    }

    // The other pages are only mentioned, and keep the questions about one page apart.
    static IEnumerable<(string Text, int Page)> Asked(int seed, int firstPage)
    {
        var random = new Random(seed);
        return Enumerable.Range(0, 300).Select(_ => firstPage + random.Next(100))
            .Select(page => ($"page{page} {Mention()} {Mention()} {Mention()}", page));

        string Mention() => $"page{firstPage + random.Next(100)}";
    }

    static TestCollection Collection(SearchIndex index, IEnumerable<(string Text, string Answer)> judged) =>
        new("judged", index, "", "", [])
        {
            Learned = [.. judged.Select(one => new JudgedQuery(one.Text, one.Text, [(index.Find(one.Answer), 1)], []))],
        };
}
