using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Tests.Metrics;

public class QueryGroupTests
{
    static readonly SearchIndex Index =
        SearchIndex.Build([new("a", "red blue green mug lamp cheap 2019"), new("b", "oak table chair desk 2020")]);

    [Theory]
    [InlineData("Red mugs?", 0, "mug, red", 1, true)]
    [InlineData("red mug 2031", 0, "red mug 2032", 1, true)]
    [InlineData("red mug 2019", 0, "red mug 2020", 0, true)]
    [InlineData("red mug", 0, "cheap red mug 2020", 0, true)]
    [InlineData("red mug 2019", 0, "red mug 2020", 1, false)]
    [InlineData("red mug", 0, "oak table", 0, false)]
    [InlineData("red mug lamp", 0, "red oak table", 0, false)]
    [InlineData("sofa", 0, "couch", 1, false)]
    public void Repeats_same_matches_and_near_copies_with_the_same_answers_are_one_question(
        string one, int itsAnswer, string other, int otherAnswer, bool areOne)
    {
        var labels = QueryGroups.Label([Judged(one, itsAnswer), Judged(other, otherAnswer)]);

        Assert.Equal(areOne, labels[0] == labels[1]);
    }

    [Fact]
    public void Links_join_up_in_any_order()
    {
        (SearchIndex, JudgedQuery)[] chain =
            [Judged("red mug 2019", 0), Judged("oak", 0), Judged("red mug 2020 xyzzy", 1), Judged("red mug 2020", 0)];

        Assert.Equal([0, 1, 0, 0], QueryGroups.Label(chain));
        Assert.Equal([0, 0, 2, 0], QueryGroups.Label([.. chain.Reverse()]));
    }

    static (SearchIndex, JudgedQuery) Judged(string text, int answer) => (Index, new(text, text, [(answer, 1)], []));
}
