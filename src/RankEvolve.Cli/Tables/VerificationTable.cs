using RankEvolve.Evaluation.Metrics;
using RankEvolve.Operations.Shipping;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Cli.Tables;

/// <summary>Our figures beside a server's.</summary>
static class VerificationTable
{
    public static ResultTable Of(List<VerifiedDataset> checks) => new(
        [
            new("Dataset", IsText: true), new("Engine", IsText: true), new("Queries"),
            new(Metric.Ndcg10.Label), new(Metric.Recall100.Label), new("Fitness"), new("Median ms"), new("95% ms"),
        ],
        checks.ConvertAll(check => new TableCell[][]
        {
            [check.Dataset, "RankEvolve", .. Cells(check.Queries, check.Ours), "", ""],
            ["", "OpenSearch", .. Cells(check.Queries, check.Theirs), $"{check.MedianMs:F1}", $"{check.P95Ms:F1}"],
        }),
        "Fitness here is the default mix, whatever a run's objective. "
            + $"A time is one query's round trip, for its best {Verification.Depth} hits.");

    static TableCell[] Cells(int queries, EngineFigures figures) =>
        [$"{queries:N0}", $"{figures.Ndcg10:F4}", $"{figures.Recall100:F4}", $"{figures.Fitness:F4}"];
}
