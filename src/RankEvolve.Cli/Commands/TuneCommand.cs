using System.CommandLine;
using RankEvolve.Cli.Tables;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Operations.Refining;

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
            RandomSeed,
            RunOptions.Folds);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var evaluations = parsed.GetValue(Evaluations) ?? DefaultEvaluations;
        var result = await Refine.TuneAsync(
            RefineOptions.Read(parsed), evaluations, parsed.GetValue(RandomSeed), parsed.GetValue(RunOptions.Folds),
            parsed.Caller(), cancellation);
        parsed.Print(result, Print);
    }

    static void Print(Refined result)
    {
        Column[] columns = [new("Constant", IsText: true), new("From"), new("To")];
        if (result.Changes is [_, ..] changes)
            new ResultTable(columns, [[.. changes.Select(Row)]]).Print();
        else
            Terminal.Print("No other values did better.");
        Terminal.Print(RefineOptions.Summary(result));
    }

    static TableCell[] Row(ConstantChange change) => [change.Name, $"{change.From}", $"{change.To}"];
}
