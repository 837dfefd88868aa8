using System.CommandLine;
using RankEvolve.Cli.Tables;
using RankEvolve.Operations.Listing;

namespace RankEvolve.Cli.Commands;

static class RankersCommand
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
                parsed.Print(ListedRanker.Read(name), ranker => Terminal.Print(ranker.Code!.TrimEnd()));
            else
                parsed.Print(RankerList.Read(), list => Table(list).Print());
        });
        return command;
    }

    static ResultTable Table(RankerList list) => new(
        [new("Ranker", IsText: true), new("What it is", IsText: true)],
        [[.. list.Rankers.Select(ranker => new TableCell[] { ranker.Name, ranker.Summary })]],
        "`rankevolve rankers NAME` prints a ranker's source.");
}
