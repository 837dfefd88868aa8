using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Tests.Metrics;

public sealed class MetricTests
{
    // Document 7 has grade 2 and is second; 3 has grade 1 and is fourth; a third relevant one is absent.
    static readonly JudgedQuery Query = new("q", "text", [(7, 2), (3, 1), (-1, 1), (5, 0), (9, -1)], []);

    [Theory]
    [InlineData("ndcg", (2 / 1.5849625 + 1 / 2.3219281) / (2 + 1 / 1.5849625 + 1 / 2.0))]
    [InlineData("ndcg@2", 2 / 1.5849625 / (2 + 1 / 1.5849625))]
    [InlineData("recall", 2 / 3.0)]
    [InlineData("Recall@3", 1 / 3.0)]
    [InlineData("precision", 2 / 4.0)]
    [InlineData("p@10", 2 / 10.0)]
    [InlineData("map", (1 / 2.0 + 2 / 4.0) / 3)]
    [InlineData("map@2", 1 / 2.0 / 3)]
    [InlineData("mrr", 1 / 2.0)]
    [InlineData("mrr@1", 0)]
    public void A_metric_equals_its_hand_calculation(string name, double expected)
    {
        Assert.Equal(expected, Query.Measure(Metric.Parse(name), [9, 7, 5, 3]), 1e-6);
        Assert.Equal(0, Query.Measure(Metric.Parse(name), []));
    }

    [Fact]
    public void A_document_ranked_twice_counts_once() =>
        Assert.Equal(1 / 3.0, Query.Measure(Metric.Recall100, [7, 7, 7]));

    [Theory]
    [InlineData("ndgc@10", "Did you mean \"ndcg\"")]
    [InlineData("ndcg@0", "above 0")]
    [InlineData("map@ten", "whole number")]
    public void A_wrong_name_is_explained(string name, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Metric.Parse(name)).Message);
}
