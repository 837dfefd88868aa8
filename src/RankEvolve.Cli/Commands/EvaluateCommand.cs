using System.CommandLine;
using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Operations.Measuring;

namespace RankEvolve.Cli.Commands;

static class EvaluateCommand
{
    static readonly Argument<string[]> Rankers = new("RANKER")
    {
        Description = "A built-in name, a .cs file or a TREC run. a+b fuses two; NAME=RANKER gives a display name.",
        Arity = ArgumentArity.OneOrMore,
    };

    static readonly Option<string?> SaveRuns = new("--save-runs")
    {
        Description = "Write a TREC run file for each ranker and dataset to this folder.",
        HelpName = "dir",
    };

    public static Command Create()
    {
        var command = new Command(
            "evaluate",
            "Measure rankers on datasets.\nExample: rankevolve evaluate bm25 best.cs --datasets beir/scifact,my-data")
        {
            Rankers,
        };
        MeasureOptions.AddTo(command);
        command.Add(SaveRuns);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var metrics = MeasureOptions.Parse(parsed.GetRequiredValue(MeasureOptions.Metrics));
        var request = new EvaluateRequest(
            parsed.GetRequiredValue(Rankers), metrics, SetupOptions.Read(parsed), parsed.GetValue(SaveRuns));
        var result = await request.RunAsync(parsed.Caller(), cancellation);
        result.Failures.ForEach(Terminal.Error);
        if (result.Results.Count > 0)
            parsed.Print(result, _ => Table(result, metrics).Print());
        return result.Failures.Count == 0 ? ExitStatus.Done : ExitStatus.Failed;
    }

    static ResultTable Table(EvaluateResult result, List<Metric> metrics)
    {
        Column[] columns =
        [
            new("Ranker", IsText: true), new("Dataset", IsText: true), new("Queries"),
            .. metrics.Select(metric => new Column(metric.Label)), new("Fitness"), new("ms/query"),
        ];
        var rankers = result.Results.Concat(result.Means).GroupBy(figures => figures.Ranker);
        return new ResultTable(columns, [.. rankers.Select(ranker => ranker.Select(Row).ToList())]);

        TableCell[] Row(RankerFigures figures) =>
        [
            figures.Ranker,
            figures.Dataset,
            $"{figures.Queries:N0}",
            .. metrics.Select(metric => $"{figures.Metrics[metric.Name]:F4}"),
            $"{figures.Fitness:F4}",
            ComparisonTables.Milliseconds(figures.MsPerQuery),
        ];
    }
}
