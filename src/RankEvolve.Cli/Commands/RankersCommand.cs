using System.CommandLine;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Cli.Commands;

static partial class RankersCommand
{
    static readonly Argument<string?> Name = new("RANKER")
    {
        Description = "Print this ranker's source.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Create()
    {
        var command = new Command(
            "rankers",
            "List the built-in rankers, or print one's source to start from.\n"
            + "Example: rankevolve rankers bm25 > mine.cs")
        {
            Name, CommonOptions.Json,
        };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(Name) is { } name)
                Print(RankerSource.Resolve(name), parsed.GetValue(CommonOptions.Json));
            else
                List([.. RankerSource.BuiltInNames.Select(RankerSource.Resolve)], parsed.GetValue(CommonOptions.Json));
        });
        return command;
    }

    static void Print(RankerSource ranker, bool json)
    {
        if (json)
            Terminal.Print(
                new JsonObject { ["name"] = ranker.Name, ["summary"] = Summary(ranker), ["code"] = ranker.Code });
        else
            Terminal.Print(ranker.Code.TrimEnd());
    }

    static void List(List<RankerSource> rankers, bool json)
    {
        if (json)
        {
            var entries = rankers.Select(ranker =>
                new JsonObject { ["name"] = ranker.Name, ["summary"] = Summary(ranker) });
            Terminal.Print(new JsonObject { ["rankers"] = new JsonArray([.. entries]) });
            return;
        }
        new ResultTable(
            [new("Ranker", IsText: true), new("What it is", IsText: true)],
            [[.. rankers.Select(ranker => new TableCell[] { ranker.Name, Summary(ranker) })]],
            "`rankevolve rankers NAME` prints a ranker's source.").Print();
    }

    static string Summary(RankerSource ranker) => string.Join(' ', FirstSummary().Match(ranker.Code).Groups[1].Value
        .Split(["///", "\n"], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex("<summary>(.*?)</summary>", RegexOptions.Singleline)]
    private static partial Regex FirstSummary();
}
