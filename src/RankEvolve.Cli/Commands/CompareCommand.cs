using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Cli.Commands;

static class CompareCommand
{
    const string FamilyBreak = "/";
    const int WarmUpQueries = 20;

    enum TableLayout { Datasets, Results, Ablation, Latency }

    static readonly Argument<string> Baseline = new("BASELINE")
    {
        Description = "The ranker to test the others against.",
    };

    static readonly Argument<string[]> Rivals = new("RANKER")
    {
        Description = "A built-in name, a .cs file or a TREC run. a+b fuses two; NAME=RANKER gives a display name. "
            + $"A lone {FamilyBreak} starts a new group, whose first ranker is its baseline.",
        Arity = ArgumentArity.OneOrMore,
    };

    static readonly Option<TableFormat> Format = new("--format")
    {
        Description = "How to print the table.",
        HelpName = "table|markdown|latex|csv",
    };

    static readonly Option<TableLayout> Layout = new("--layout")
    {
        Description = "A row for each dataset, which is the default, or one of the paper's three tables.",
        HelpName = "datasets|results|ablation|latency",
    };

    static readonly Option<bool> Holm = new("--holm") { Description = "Correct p for the number of rankers compared." };

    public static Command Create()
    {
        var command = new Command(
            "compare",
            "Test rankers against a baseline, with wins, ties, losses and latency.\n"
            + "Example: rankevolve compare bm25 bm25-star best.cs --datasets paper-held-out --format latex")
        {
            Baseline, Rivals, Format, Layout, Holm,
        };
        TestSuite.AddOptions(command, heldOut: true);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var groups = Groups([parsed.GetRequiredValue(Baseline), .. parsed.GetRequiredValue(Rivals)]);
        var settings = SetupOptions.Read(parsed).Settings(Terminal.Warn);
        await using var service = await WorkerOptions.ConnectAsync(parsed, settings.Limits.ForWorker(), cancellation);
        var suite = await TestSuite.LoadAsync(parsed, settings, cancellation);
        var (datasets, layout, format) = (suite.Datasets, parsed.GetValue(Layout), parsed.GetValue(Format));
        if (layout == TableLayout.Ablation && suite.HeldOut.Count == 0)
            throw new InputException("The ablation layout sets seen datasets against unseen ones. Add --held-out.");

        // Otherwise the baseline's times would include the worker's start and its first reading of each index.
        var evaluator = new Evaluator(service);
        if (groups.SelectMany(group => group).FirstOrDefault(choice => choice.Run is null) is { } first)
            await evaluator.EvaluateAsync(first, [.. datasets.Select(Sample)], suite.Depth, cancellation);

        var families = new List<RankerComparison>();
        foreach (var group in groups)
        {
            var scores = new List<RankerScores>();
            foreach (var choice in group)
                scores.Add(await suite.ScoreAsync(evaluator, choice, suite.Depth, cancellation));
            families.Add(new RankerComparison(scores, parsed.GetValue(Holm)));
            foreach (var warning in families[^1].UnjudgedWarnings(datasets))
                Terminal.Warn(warning);
        }

        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.Print(ToJson(families, suite));
            return;
        }
        var tables = new ComparisonTables(families, suite.Metrics);
        (layout switch
        {
            TableLayout.Results => tables.Results(datasets),
            TableLayout.Ablation => tables.Ablation(suite.Seen, suite.HeldOut, suite.Objective.Terms),
            TableLayout.Latency => tables.Latency(datasets),
            _ => tables.ByDataset(datasets, asData: format == TableFormat.Csv),
        }).Print(format);
    }

    static List<List<RankerChoice>> Groups(string[] arguments)
    {
        var choices = new Queue<RankerChoice>(RankerArguments.Resolve(arguments.Where(text => text != FamilyBreak)));
        List<List<RankerChoice>> groups = [[]];
        foreach (var text in arguments)
        {
            if (text == FamilyBreak)
                groups.Add([]);
            else
                groups[^1].Add(choices.Dequeue());
        }
        return groups.TrueForAll(group => group.Count > 0)
            ? groups
            : throw new InputException($"\"{FamilyBreak}\" goes between groups, as in: bm25 a.cs / ql-jm b.cs");
    }

    static Dataset Sample(Dataset dataset) => dataset with
    {
        Parts = [.. dataset.Parts.Select(part => part with { Queries = [.. part.Queries.Take(WarmUpQueries)] })],
    };

    static JsonObject ToJson(List<RankerComparison> families, TestSuite suite)
    {
        var (scopes, count) = (Scope.Breakdown(suite.Datasets), suite.Datasets.Count);
        return new JsonObject
        {
            ["holm"] = families[0].Holm,
            ["results"] = All(scopes[..count]),
            ["means"] = All(scopes[count..]),
        };

        JsonArray All(List<Scope> chosen) =>
            [.. chosen.SelectMany(scope => families.SelectMany(family => Rows(scope, family)))];

        IEnumerable<JsonObject> Rows(Scope scope, RankerComparison family)
        {
            var figures =
                suite.Metrics.ToDictionary(metric => metric.Name, metric => family.Figures(scope, metric));
            foreach (var (i, ranker) in family.Rankers.Index())
            {
                var row = EvaluateCommand.ToJson(ranker, scope, suite);
                row[Metric.Judged10.Name] = scope.Mean(ranker, Metric.Judged10);
                row["ms_per_document"] = scope.MsPerDocument(ranker);
                row["ms_per_query"] = scope.MsPerQuery(ranker);
                row["baseline"] = family.Rankers[0].Name;
                row["tests"] = i == 0 ? null : new JsonObject(figures.Select(metric =>
                    KeyValuePair.Create(metric.Key, (JsonNode?)ToJson(metric.Value[i].Test!))));
                yield return row;
            }
        }
    }

    static JsonObject ToJson(PairedTest test) => new()
    {
        ["difference"] = test.MeanDifference,
        ["low"] = test.Low,
        ["high"] = test.High,
        ["p"] = test.P,
        ["wins"] = test.Wins,
        ["ties"] = test.Ties,
        ["losses"] = test.Losses,
    };
}
