using System.CommandLine;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Cli.Commands;

/// <summary>The flags of the commands that measure rankers.</summary>
static class MeasureOptions
{
    public static Option<string> Metrics { get; } = MetricsOr("ndcg@10,recall@100");

    public static Option<string> MetricsOr(string usual) => new("--metrics")
    {
        Description = "Any of ndcg, recall, precision, map, mrr and judged, each with an optional @cut-off.",
        HelpName = "a,b",
        DefaultValueFactory = _ => usual,
    };

    public static List<Metric> Parse(string names) =>
        names.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is { Length: > 0 } list
            ? [.. list.Select(Metric.Parse).Distinct()]
            : throw new InputException("--metrics names no metric. Write it as in --metrics ndcg@10,map.");

    /// <summary>Adds what <c>evaluate</c> and <c>compare</c> share.</summary>
    public static void AddTo(Command command)
    {
        foreach (var option in (Option[])[SetupOptions.Datasets, SetupOptions.Config, Metrics, SetupOptions.Protocol])
            command.Add(option);
        command.Add(SetupOptions.LearnFrom);
        WorkerOptions.AddTo(command.WithDataFlags());
        command.Add(CommonOptions.Json);
    }
}
