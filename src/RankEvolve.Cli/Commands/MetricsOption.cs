using System.CommandLine;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Cli.Commands;

/// <summary>--metrics, whose default differs by command.</summary>
static class MetricsOption
{
    public static Option<string> Create(string usual) => new("--metrics")
    {
        Description = "Any of ndcg, recall, precision, map, mrr and judged, each with an optional @cut-off.",
        HelpName = "a,b",
        DefaultValueFactory = _ => usual,
    };

    public static List<Metric> Parse(string names) =>
        names.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is { Length: > 0 } list
            ? [.. list.Select(Metric.Parse).Distinct()]
            : throw new InputException("--metrics names no metric. Write it as in --metrics ndcg@10,map.");
}
