using System.CommandLine;
using RankEvolve.Operations.Reports;

namespace RankEvolve.Cli.Commands;

static class ReportCommand
{
    static readonly Argument<string[]> Folders = new("DIR")
    {
        Description = "A run's folder, or several.",
        Arity = ArgumentArity.OneOrMore,
    };

    static readonly Option<string?> Out = new("--out")
    {
        Description = $"The page to write. The default is the run's report, or {ReportFiles.OverlayFile} for several.",
        HelpName = "file",
    };

    static readonly Option<string?> Svg =
        new("--svg") { Description = "Also write each chart to this folder.", HelpName = "dir" };

    static readonly Option<string?> Lines =
        new("--jsonl") { Description = "Also write the steps as JSON Lines.", HelpName = "file" };

    public static Command Create()
    {
        var command = new Command(
            "report",
            "Write a run's report again, or lay several runs over each other.\n"
            + "Example: rankevolve report runs/freeform runs/constrained --out ablation.html --svg figures")
        {
            Folders, Out, Svg, Lines, CommonOptions.Json,
        };
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed), cancellation).WaitAsync(cancellation));
        return command;
    }

    static void Run(ParseResult parsed)
    {
        var request = new ReportFiles(parsed.GetValue(Out), parsed.GetValue(Svg), parsed.GetValue(Lines));
        var written = request.Write(parsed.GetRequiredValue(Folders), Terminal.Warn);
        parsed.Print(written, _ => written.Files.ForEach(Terminal.Print));
    }
}
