using System.CommandLine;
using RankEvolve.Cli.Tables;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Operations.Refining;

namespace RankEvolve.Cli.Commands;

static class SimplifyCommand
{
    const int LongestText = 60;

    static readonly Option<double?> Tolerance = new("--tolerance")
    {
        Description = $"The fitness that may be lost in all. The default is {new SearchSettings().SimplifyTolerance}.",
        HelpName = "x",
    };

    public static Command Create()
    {
        var command = RefineOptions.Command(
            "simplify",
            "Show what each part of a ranker is worth, and remove those that it can spare.\n"
            + "Example: rankevolve simplify bm25-star --datasets beir/scifact --tolerance 0.001",
            Tolerance);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RefineOptions.Read(parsed);
        parsed.Print(
            await Refine.SimplifyAsync(request, parsed.GetValue(Tolerance), parsed.Caller(), cancellation), Print);
    }

    static void Print(Refined result)
    {
        if (result.Parts is [_, ..] parts)
            new ResultTable(Columns, [[.. parts.Select(Row)]], "Worth is the fitness lost without that part alone.")
                .Print();
        else
            Terminal.Print("The evolve block has no part that can be switched off.");
        Terminal.Print($"{result.Seed.Tokens} → {result.Best.Tokens} tokens.");
        Terminal.Print(RefineOptions.Summary(result));
    }

    static Column[] Columns =>
        [new("Line"), new("Kind", IsText: true), new("Part", IsText: true), new("Worth"), new("", IsText: true)];

    static string Kind(PartWorth part) => part.Kind.ToString().ToLowerInvariant();

    static TableCell[] Row(PartWorth part) =>
    [
        $"{part.Line}",
        Kind(part),
        part.Text.Length > LongestText ? part.Text[..(LongestText - 1)] + "…" : part.Text,
        part.Loss is { } loss ? $"{Math.Round(loss, 4) + 0.0:F4}" : "fails",
        part.Removed ? "removed" : "",
    ];
}
