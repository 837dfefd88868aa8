using System.CommandLine;
using RankEvolve.Cli.Tables;
using RankEvolve.Operations.Exporting;

namespace RankEvolve.Cli.Commands;

static class ExportCommand
{
    static readonly Argument<string> Folder = new("DIR") { Description = "The run's folder." };
    static readonly Option<int?> Step = new("--step") { Description = "Print this step's program.", HelpName = "n" };
    static readonly Option<string?> Out = new("--out")
    {
        Description = "Write the program or the CSV to this new file.",
        HelpName = "file",
    };

    static readonly Option<bool> Unjudged = new("--unjudged")
    {
        Description = "List as CSV the unjudged top hits of the winner, or of --step, and of the baseline.",
    };

    public static Command Create()
    {
        var command = new Command(
            "export",
            "List a run's Pareto front of quality, latency and size, or take out a program or the hits to label.\n"
            + "Example: rankevolve export runs/first --step 12 --out small.cs")
        {
            Folder, Step, Unjudged, Out, CommonOptions.Json,
        };
        command.SetAction(RunAsync);
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = new ExportRequest(
            parsed.GetRequiredValue(Folder), parsed.GetValue(Step), parsed.GetValue(Unjudged), parsed.GetValue(Out));
        parsed.Print(await request.RunAsync(parsed.Caller(), cancellation), result =>
        {
            if (result is ExportedFront front)
                Table(front).Print();
            else if (result is ExportedProgram program && request.Out is null)
                Terminal.Print(program.Code.TrimEnd());
            else if (result is ExportedHits hits && request.Out is null)
                Terminal.Print(hits.Csv);
        });
    }

    static ResultTable Table(ExportedFront front) => new(
        [new("Step"), new("Quality"), new("Query ms"), new("Tokens"), new("Idea", IsText: true)],
        [front.Front.ConvertAll(Row)],
        "On the training queries. Times were taken as the run went, and are noisy.");

    static TableCell[] Row(FrontStep step) =>
        [$"{step.Step}", $"{step.Quality:F4}", $"{step.QueryMs:F1}", $"{step.Size}", step.Idea];
}
