using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Cli.Commands;

static class TuneCommand
{
    const int DefaultEvaluations = 100;

    static readonly Option<int?> Evaluations = CommonOptions.Positive<int>(
        "--evaluations", $"How many sources to score. The default is {DefaultEvaluations}.");

    static readonly Option<int> RandomSeed = new("--random-seed")
    {
        Description = "The same number gives the same result.",
        HelpName = "n",
        DefaultValueFactory = _ => 42,
    };

    public static Command Create()
    {
        var command = RefineOptions.Command(
            "tune",
            "Find better values for a ranker's named constants.\n"
            + "Example: rankevolve tune bm25 --datasets beir/scifact:train --out tuned.cs",
            Evaluations,
            RandomSeed);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        await using var options = new RefineOptions(parsed, "tuned");
        var (name, code) = options.Source;
        var source = new RankerCode(code);
        if (source.Compiles() && Constant.In(source).Count == 0)
        {
            throw new InputException(
                $"{name} has no constant to tune. "
                + "Name its numbers inside its evolve block, as in `const float K1 = 0.9f;`.");
        }
        var refinement = await options.OpenAsync(cancellation);
        var evaluations = parsed.GetValue(Evaluations) ?? DefaultEvaluations;
        var result = await refinement.TuneAsync(evaluations, parsed.GetValue(RandomSeed), cancellation);

        var json = options.Save(refinement, result.Code, result.Fitness);
        if (parsed.GetValue(CommonOptions.Json))
        {
            json["changes"] = new JsonArray([.. result.Changes.Select(ToJson)]);
            Terminal.Print(json);
            return;
        }
        if (result.Changes.Count == 0)
            Terminal.Print("No other values did better.");
        else
            new ResultTable(Columns, [[.. result.Changes.Select(Row)]]).Print();
        Terminal.Print(options.Summary(refinement, result.Fitness));
    }

    static Column[] Columns => [new("Constant", IsText: true), new("From"), new("To")];

    static JsonObject ToJson(ConstantChange change) =>
        new() { ["name"] = change.Name, ["from"] = change.From, ["to"] = change.To };

    static TableCell[] Row(ConstantChange change) => [change.Name, $"{change.From}", $"{change.To}"];
}
