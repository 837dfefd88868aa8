using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Cli.Commands;

static class ScoreCommand
{
    public static Command Create()
    {
        var qrels = new Argument<string>("QRELS") { Description = "Judgments: TREC qrels, CSV, JSON or Parquet." };
        var run = new Argument<string>("RUN") { Description = "A TREC run file." };
        var metrics = MetricsOption.Create("ndcg@10,recall@100,map");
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
                MetricsOption.Parse(parsed.GetRequiredValue(metrics)),
                parsed.GetValue(level) ?? 0,
                parsed.GetValue(complete));
            var judgments = Open(parsed.GetRequiredValue(qrels));
            var ranked = RunFile.Read(Open(parsed.GetRequiredValue(run)), Terminal.Warn);
            var values = scorer.Score(Qrels.Read(judgments, ranked, Terminal.Warn), ranked, Terminal.Warn);
            Print(scorer.Metrics, values, parsed.GetValue(perQuery), parsed.GetValue(CommonOptions.Json));
        });
        return command;
    }

    static InputFile Open(string path) => Directory.Exists(path)
        ? throw new InputException($"{path} is a folder. Name the file in it.")
        : CollectionReader.Single(InputFile.OnDisk(path));

    static void Print(
        IReadOnlyList<Metric> metrics, OrderedDictionary<string, double[]> values, bool perQuery, bool json)
    {
        var means = metrics.Select((_, i) => values.Values.Average(query => query[i])).ToArray();
        if (json)
        {
            var result = Fill(new JsonObject { ["queries"] = values.Count }, means);
            if (perQuery)
                result["per_query"] = new JsonArray([.. values.Select(q => Fill(Named(q.Key), q.Value))]);
            Terminal.Print(result);
            return;
        }
        TableCell[][] all = [Row($"all {values.Count:N0}", means)];
        new ResultTable(
            [new("Query", IsText: true), .. metrics.Select(metric => new Column(metric.Label))],
            perQuery ? [[.. values.Select(query => Row(query.Key, query.Value))], all] : [all]).Print();

        JsonObject Fill(JsonObject fields, double[] figures)
        {
            foreach (var (metric, figure) in metrics.Zip(figures))
                fields[metric.Name] = figure;
            return fields;
        }

        static JsonObject Named(string query) => new() { ["query"] = query };

        static TableCell[] Row(string name, double[] figures) => [name, .. figures.Select(figure => $"{figure:F4}")];
    }
}
