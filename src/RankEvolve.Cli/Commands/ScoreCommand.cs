using System.CommandLine;
using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Operations.Measuring;

namespace RankEvolve.Cli.Commands;

static class ScoreCommand
{
    public static Command Create()
    {
        var qrels = new Argument<string>("QRELS") { Description = "Judgments: TREC qrels, CSV, JSON or Parquet." };
        var run = new Argument<string>("RUN") { Description = "A TREC run file." };
        var metrics = MeasureOptions.MetricsOr("ndcg@10,recall@100,map");
        var perQuery = new Option<bool>("--per-query", "-q") { Description = "Also give each query's values." };
        var complete = new Option<bool>("--complete", "-c")
        {
            Description = "Score 0 for a judged query that the run lacks. With false, leave it out.",
            DefaultValueFactory = _ => true,
        };
        var level = CommonOptions.Positive<double>(
            "--relevance-level", "The lowest relevant grade, for every metric but nDCG. The default is any above 0.");
        level.Aliases.Add("-l");
        var command = new Command(
            "score",
            "Score a run file against judgments, as trec_eval does.\n"
            + "Example: rankevolve score qrels.txt bm25.run --metrics ndcg@10,map --per-query")
        {
            qrels, run, metrics, perQuery, complete, level, CommonOptions.Json,
        };
        command.SetAction(parsed =>
        {
            var scorer = new RunScorer(
                MeasureOptions.Parse(parsed.GetRequiredValue(metrics)),
                parsed.GetValue(level) ?? 0,
                parsed.GetValue(complete));
            var request = new ScoreRequest(
                parsed.GetRequiredValue(qrels), parsed.GetRequiredValue(run), scorer, parsed.GetValue(perQuery));
            parsed.Print(request.Run(Terminal.Warn), result => Table(result, scorer.Metrics).Print());
        });
        return command;
    }

    static ResultTable Table(ScoreResult result, IReadOnlyList<Metric> metrics)
    {
        Column[] columns = [new("Query", IsText: true), .. metrics.Select(metric => new Column(metric.Label))];
        var queries = result.PerQuery?.ConvertAll(query => Row(query.Query, query.Metrics));
        TableCell[][] all = [Row($"all {result.Queries:N0}", result.Metrics)];
        return new ResultTable(columns, queries is null ? [all] : [queries, all]);

        TableCell[] Row(string name, Dictionary<string, object> values) =>
            [name, .. metrics.Select(metric => $"{values[metric.Name]:F4}")];
    }
}
