using System.Text.Json.Nodes;
using RankEvolve.Operations.Requests;
using RankEvolve.Operations.Shipping;

namespace RankEvolve.Tests.CommandLine;

public sealed class ResultJsonTests
{
    [Fact]
    public void A_verification_has_its_released_names()
    {
        var released = JsonNode.Parse("""
            {"dataset": "shop", "queries": 9, "difference": 7, "median_ms": 8, "p95_ms": 10,
             "rankevolve": {"ndcg@10": 1, "recall@100": 2, "fitness": 3},
             "opensearch": {"ndcg@10": 4, "recall@100": 5, "fitness": 6}}
            """);

        var json = ResultJson.Of(new VerifiedDataset("shop", 9, new(1, 2, 3), new(4, 5, 6), 7, 8, 10));

        Assert.True(JsonNode.DeepEquals(released, json), json.ToJsonString());
    }
}
