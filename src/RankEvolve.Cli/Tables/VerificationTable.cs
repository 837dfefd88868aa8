using System.Text.Json.Nodes;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Cli.Tables;

/// <summary>Our figures beside a server's.</summary>
static class VerificationTable
{
    static readonly Metric[] Shown = [Metric.Ndcg10, Metric.Recall100];

    public static ResultTable Of(List<Verification> checks) => new(
        [
            new("Dataset", IsText: true), new("Engine", IsText: true), new("Queries"),
            .. Shown.Select(metric => new Column(metric.Label)), new("Fitness"), new("Median ms"), new("95% ms"),
        ],
        checks.ConvertAll(check => new TableCell[][]
        {
            [check.Ours.Dataset.Name, "RankEvolve", .. Cells(check.Ours), "", ""],
            ["", "OpenSearch", .. Cells(check.Theirs), $"{check.Latency(50):F1}", $"{check.Latency(95):F1}"],
        }),
        "Fitness here is the default mix, whatever a run's objective. "
            + $"A time is one query's round trip, for its best {Verification.Depth} hits.");

    public static JsonObject ToJson(Verification check) => new()
    {
        ["dataset"] = check.Ours.Dataset.Name,
        ["queries"] = check.Ours.Queries,
        ["rankevolve"] = ToJson(check.Ours),
        ["opensearch"] = ToJson(check.Theirs),
        ["difference"] = check.Difference,
        ["median_ms"] = check.Latency(50),
        ["p95_ms"] = check.Latency(95),
    };

    static TableCell[] Cells(DatasetScore score) =>
    [
        $"{score.Queries:N0}",
        .. Shown.Select(metric => $"{score.Mean(metric):F4}"),
        $"{Verification.Fitness(score):F4}",
    ];

    static JsonObject ToJson(DatasetScore score) =>
        new(Shown.Select(metric => KeyValuePair.Create(metric.Name, (JsonNode?)score.Mean(metric))))
        {
            ["fitness"] = Verification.Fitness(score),
        };
}
