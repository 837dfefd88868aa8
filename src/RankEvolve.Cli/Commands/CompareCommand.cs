using System.CommandLine;
using RankEvolve.Cli.Tables;
using RankEvolve.Operations.Measuring;

namespace RankEvolve.Cli.Commands;

static class CompareCommand
{
    enum TableLayout { Datasets, Results, Ablation, Latency }

    static readonly Argument<string> Baseline = new("BASELINE")
    {
        Description = "The ranker to test the others against.",
    };

    static readonly Argument<string[]> Rivals = new("RANKER")
    {
        Description = "A built-in name, a .cs file or a TREC run. a+b fuses two; NAME=RANKER gives a display name. "
            + $"A lone {CompareRequest.FamilyBreak} starts a new group, whose first ranker is its baseline.",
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
            Baseline, Rivals, Format, Layout, Holm, SetupOptions.HeldOut,
        };
        MeasureOptions.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (layout, format) = (parsed.GetValue(Layout), parsed.GetValue(Format));
        var request = new CompareRequest(
            [parsed.GetRequiredValue(Baseline), .. parsed.GetRequiredValue(Rivals)],
            MeasureOptions.Parse(parsed.GetRequiredValue(MeasureOptions.Metrics)),
            SetupOptions.Read(parsed),
            parsed.GetValue(Holm))
        {
            IsAblation = layout == TableLayout.Ablation,
        };
        var result = await request.RunAsync(parsed.Caller(), cancellation);

        // Notices stand under the table. They are warnings too, unless that would show each twice.
        if (Console.IsOutputRedirected || format == TableFormat.Csv || parsed.GetValue(CommonOptions.Json))
            result.Notices.ForEach(notice => Terminal.Warn(notice.Text));
        parsed.Print(result, _ => Table(result, layout, format).Print(format));
    }

    static ResultTable Table(CompareResult result, TableLayout layout, TableFormat format)
    {
        var (suite, tables) = (result.Suite, new ComparisonTables(result.Families, result.Suite.Metrics));
        var table = layout switch
        {
            TableLayout.Results => tables.Results(suite.Datasets),
            TableLayout.Ablation => tables.Ablation(suite.Seen, suite.HeldOut, suite.Objective.Terms),
            TableLayout.Latency => tables.Latency(suite.Datasets),
            _ => tables.ByDataset(suite.Datasets, asData: format == TableFormat.Csv),
        };
        return table with { Notices = [.. result.Notices.Select(notice => notice.Text)] };
    }
}
