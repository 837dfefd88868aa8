using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Cli.Commands;

static class ExportCommand
{
    static readonly Argument<string> Folder = new("DIR") { Description = "The run's folder." };
    static readonly Option<int?> Step = new("--step") { Description = "Print this step's program.", HelpName = "n" };
    static readonly Option<string?> Out = new("--out")
    {
        Description = "Write the program to this new file.",
        HelpName = "file",
    };

    public static Command Create()
    {
        var command = new Command(
            "export",
            "List a run's Pareto front of quality, latency and size, or take out any step's program.\n"
            + "Example: rankevolve export runs/first --step 12 --out small.cs")
        {
            Folder, Step, Out, CommonOptions.Json,
        };
        command.SetAction(Run);
        return command;
    }

    static void Run(ParseResult parsed)
    {
        using var store = RunStore.Open(parsed.GetRequiredValue(Folder));
        var (path, json) = (parsed.GetValue(Out), parsed.GetValue(CommonOptions.Json));
        if (parsed.GetValue(Step) is not { } step)
        {
            PrintFront(
                path is null ? ParetoFront.Of(store.Steps()) : throw new InputException("--out needs --step."), json);
            return;
        }

        var code = store.Step(step)?.Code
            ?? throw new InputException($"Step {step} has no program. The run has {store.StepCount} steps.");
        if (path is not null && (Path.Exists(path) || string.IsNullOrWhiteSpace(path)))
            throw new InputException($"--out takes the name of a new file, not \"{path}\".");
        if (path is not null)
            WholeFile.Write(path, code);
        if (json)
            Terminal.Print(new JsonObject { ["step"] = step, ["code"] = code });
        else if (path is null)
            Terminal.Print(code.TrimEnd());
    }

    static void PrintFront(List<StepRecord> front, bool json)
    {
        if (json)
        {
            Terminal.Print(new JsonObject
            {
                ["front"] = new JsonArray([.. front.Select(step => new JsonObject
                {
                    ["step"] = step.Step,
                    ["quality"] = step.Measurement!.Quality,
                    ["query_ms"] = step.Measurement.QueryMs,
                    ["size"] = step.Size,
                    ["idea"] = step.Idea,
                })]),
            });
            return;
        }
        List<TableCell[]> rows =
        [
            .. front.Select(step => (TableCell[])
                [$"{step.Step}", $"{step.Measurement!.Quality:F4}", $"{step.Measurement.QueryMs:F1}",
                    $"{step.Size}", step.Idea]),
        ];
        new ResultTable(
            [new("Step"), new("Quality"), new("Query ms"), new("Tokens"), new("Idea", IsText: true)],
            [rows],
            "On the training queries. Times were taken as the run went, and are noisy.").Print();
    }
}
