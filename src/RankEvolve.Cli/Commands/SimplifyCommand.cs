using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;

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
        await using var options = new RefineOptions(parsed, "simplified");
        var tolerance = parsed.GetValue(Tolerance) ?? options.Settings.Search.SimplifyTolerance;
        if (tolerance is not (>= 0 and < 1))
            throw new InputException("--tolerance takes a fitness from 0 to below 1, such as 0.001.");
        var refinement = await options.OpenAsync(cancellation);
        var code = options.Source.Code;
        var result = await refinement.SimplifyAsync(tolerance, cancellation);

        var json = options.Save(refinement, result.Code, result.Fitness);
        if (parsed.GetValue(CommonOptions.Json))
        {
            json["parts"] = new JsonArray([.. result.Parts.Select(ToJson)]);
            Terminal.Print(json);
            return;
        }
        if (result.Parts.Count == 0)
        {
            Terminal.Print("The evolve block has no part that can be switched off.");
        }
        else
        {
            new ResultTable(
                Columns,
                [[.. result.Parts.Select(Row)]],
                "Worth is the fitness lost without that part alone.").Print();
        }
        Terminal.Print($"{CodeShape.SizeOf(code)} → {CodeShape.SizeOf(result.Code)} tokens.");
        Terminal.Print(options.Summary(refinement, result.Fitness));
    }

    static Column[] Columns =>
        [new("Line"), new("Kind", IsText: true), new("Part", IsText: true), new("Worth"), new("", IsText: true)];

    static string Kind(PartWorth part) => part.Kind.ToString().ToLowerInvariant();

    static JsonObject ToJson(PartWorth part) => new()
    {
        ["line"] = part.Line,
        ["kind"] = Kind(part),
        ["text"] = part.Text,
        ["loss"] = part.Loss,
        ["removed"] = part.Removed,
    };

    static TableCell[] Row(PartWorth part) =>
    [
        $"{part.Line}",
        Kind(part),
        part.Text.Length > LongestText ? part.Text[..(LongestText - 1)] + "…" : part.Text,
        part.Loss is { } loss ? $"{Math.Round(loss, 4) + 0.0:F4}" : "fails",
        part.Removed ? "removed" : "",
    ];
}
