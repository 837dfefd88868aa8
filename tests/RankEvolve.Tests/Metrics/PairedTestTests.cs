using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Tests.Metrics;

public sealed class PairedTestTests
{
    // Student's sleep data, for which R's t.test(paired = TRUE) gives the values asserted below.
    static readonly double[] First = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
    static readonly double[] Second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    public void Students_sleep_data_give_the_textbook_result_with_no_weights_or_equal_ones(int weights)
    {
        var test = PairedTest.Of(First, Second, [.. Enumerable.Repeat(0.3, weights)]);

        Assert.Equal(1.58, test.MeanDifference, 1e-9);
        Assert.Equal(0.002833, test.P, 1e-6);
        Assert.Equal(0.7001142, test.Low, 1e-6);
        Assert.Equal(2.4598858, test.High, 1e-6);
        Assert.Equal((9, 1, 0, 10), (test.Wins, test.Ties, test.Losses, test.Count));
    }

    [Fact]
    public void No_differences_are_not_significant() =>
        Assert.Equal(new PairedTest(0, 0, 0, 1, 0, 10, 0), PairedTest.Of(First, First));

    [Fact]
    public void The_same_gain_on_every_query_is_significant() =>
        Assert.Equal(0, PairedTest.Of([0.1, 0.2, 0.3], [0.2, 0.3, 0.4]).P);

    [Fact]
    public void Fewer_than_two_queries_show_nothing()
    {
        Assert.Equal(new PairedTest(0.5, -1, 1, 1, 1, 0, 0), PairedTest.Of([0.25], [0.75]));
        Assert.Equal(new PairedTest(0, -1, 1, 1, 0, 0, 0), PairedTest.Of([], []));
    }

    [Fact]
    public void Weights_make_the_difference_that_of_the_macro_average()
    {
        // One dataset gains 0.5 over two queries; the other loses 0.1 over four.
        var test = PairedTest.Of(new double[6], [0.4, 0.6, -0.1, -0.1, -0.2, 0], [2, 2, 1, 1, 1, 1]);

        Assert.Equal(0.2, test.MeanDifference, 1e-12);
    }

    [Fact]
    public void Holm_scales_by_rank_keeps_the_order_and_stops_at_one()
    {
        Assert.Equal(
            [0.03, 0.06, 0.06, 0.02], PairedTest.Holm([0.01, 0.04, 0.03, 0.005]).Select(p => Math.Round(p, 9)));
        Assert.Equal([1, 1], PairedTest.Holm([0.7, 0.9]));
    }
}
