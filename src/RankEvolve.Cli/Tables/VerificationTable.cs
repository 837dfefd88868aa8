using RankEvolve.Evaluation.Metrics;
using RankEvolve.Operations.Shipping;

namespace RankEvolve.Cli.Tables;

/// <summary>Our figures beside a server's.</summary>
static class VerificationTable
{
    public static ResultTable Of(List<VerifiedDataset> checks) => new(
        [
            new("Dataset", IsText: true), new("Engine", IsText: true), new("Queries"),
            new(Metric.Ndcg10.Label), new(Metric.Recall100.Label), new("Fitness"), new("Median ms"), new("95% ms"),
        ],
        checks.ConvertAll(check => Rows(check).ToArray()),
        "Fitness here is the default mix, whatever a run's objective. "
            + (checks is [{ Site: not null }]
                ? "A time is the whole request's round trip."
                : $"A time is one query's round trip, for its best {VerifiedDataset.Depth} hits."));

    static IEnumerable<TableCell[]> Rows(VerifiedDataset check)
    {
        yield return [check.Dataset, "RankEvolve", .. Cells(check.Queries, check.Ours), "", ""];
        var engine = check.WholeWords is null ? "OpenSearch" : "OpenSearch, with partial";
        yield return ["", engine, .. Cells(check.Queries, check.Theirs), $"{check.MedianMs:F1}", $"{check.P95Ms:F1}"];
        if (check.WholeWords is { } whole)
            yield return ["", "OpenSearch, whole words", .. Cells(check.Queries, whole), "", ""];
        if (check.Site is not { } site)
            yield break;
        if (site.Wider is { } wider)
            yield return ["", "OpenSearch, with the wider request", .. Cells(check.Queries, wider), "", ""];
        yield return ["", "Your own request", .. Cells(check.Queries, site.Production), $"{site.Cost.MsBefore:F1}", ""];
    }

    static TableCell[] Cells(int queries, EngineFigures figures) =>
        [$"{queries:N0}", $"{figures.Ndcg10:F4}", $"{figures.Recall100:F4}", $"{figures.Fitness:F4}"];
}
