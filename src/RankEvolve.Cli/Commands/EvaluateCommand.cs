using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Cli.Commands;

static class EvaluateCommand
{
    // TREC's customary depth, so that a saved run can be scored with any usual metric.
    const int RunDepth = 1000;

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
        TestSuite.AddOptions(command, heldOut: false);
        command.Add(SaveRuns);
        command.SetAction(RunAsync);
        return command;
    }

    /// <summary>
    /// A ranker's figures on a dataset, or their macro-average, under the names that scripts rely on.
    /// </summary>
    public static JsonObject ToJson(RankerScores ranker, Scope scope, TestSuite suite)
    {
        var scores = scope.Of(ranker).ToList();
        var result = new JsonObject
        {
            ["ranker"] = ranker.Name,
            ["dataset"] = scope.Name,
            ["queries"] = scores.Sum(score => score.Queries),
        };
        foreach (var metric in suite.Metrics.Union([Metric.Ndcg10, Metric.Recall100]))
            result[metric.Name] = scope.Mean(ranker, metric);
        result["fitness"] = scope.Fitness(ranker, suite.Objective.Terms);
        result["index_ms"] = scores.Sum(score => score.IndexMs);
        result["query_ms"] = scores.Sum(score => score.QueryMs);
        return result;
    }

    static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var choices = RankerArguments.Resolve(parsed.GetRequiredValue(Rankers).Distinct());
        var runs = parsed.GetValue(SaveRuns) is { } folder ? new RunWriter(folder) : null;
        var settings = SetupOptions.Read(parsed).Settings(Terminal.Warn);
        await using var service = await WorkerOptions.ConnectAsync(parsed, settings.Limits.ForWorker(), cancellation);
        var suite = await TestSuite.LoadAsync(parsed, settings, cancellation);
        var evaluator = new Evaluator(service);
        var depth = Math.Max(suite.Depth, runs is null ? 0 : RunDepth);

        // One ranker's failure does not cost the others' figures.
        var results = new List<RankerScores>();
        foreach (var choice in choices)
        {
            try
            {
                results.Add(await suite.ScoreAsync(evaluator, choice, depth, cancellation));
                if (choice.Run is null)
                    runs?.Save(results[^1]);
            }
            catch (RankerFailedException failure)
            {
                Terminal.Error(failure.Message);
            }
        }
        if (results.Count > 0)
            Print(results, suite, parsed.GetValue(CommonOptions.Json));
        return results.Count == choices.Count ? ExitStatus.Done : ExitStatus.Failed;
    }

    static void Print(List<RankerScores> results, TestSuite suite, bool json)
    {
        var (scopes, metrics) = (Scope.Breakdown(suite.Datasets), suite.Metrics);
        if (json)
        {
            var count = suite.Datasets.Count;
            Terminal.Print(new JsonObject { ["results"] = Rows(scopes[..count]), ["means"] = Rows(scopes[count..]) });
            return;
        }
        Column[] columns =
        [
            new("Ranker", IsText: true), new("Dataset", IsText: true), new("Queries"),
            .. metrics.Select(metric => new Column(metric.Label)), new("Fitness"), new("ms/query"),
        ];
        new ResultTable(columns, [.. results.Select(ranker => scopes.ConvertAll(scope => Row(ranker, scope)))]).Print();

        JsonArray Rows(List<Scope> chosen) =>
            [.. results.SelectMany(ranker => chosen.Select(scope => ToJson(ranker, scope, suite)))];

        TableCell[] Row(RankerScores ranker, Scope scope) =>
        [
            ranker.Name,
            scope.Name,
            $"{scope.Of(ranker).Sum(score => score.Queries):N0}",
            .. metrics.Select(metric => $"{scope.Mean(ranker, metric):F4}"),
            $"{scope.Fitness(ranker, suite.Objective.Terms):F4}",
            ComparisonTables.Milliseconds(scope.MsPerQuery(ranker)),
        ];
    }
}
