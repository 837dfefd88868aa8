using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.Operations.Requests;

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
        using var store = RunStore.Read(parsed.GetRequiredValue(Folder));
        var (path, json, step) = (parsed.GetValue(Out), parsed.GetValue(CommonOptions.Json), parsed.GetValue(Step));
        if (path is not null && (Path.Exists(path) || string.IsNullOrWhiteSpace(path)))
            throw new InputException($"--out takes the name of a new file, not \"{path}\".");
        var code = step is null ? null : store.Step(step.Value)?.Code
            ?? throw new InputException($"Step {step} has no program. The run has {store.StepCount} steps.");

        if (parsed.GetValue(Unjudged))
        {
            var csv = await UnjudgedAsync(store, code, cancellation);
            Deliver(csv + "\n", new JsonObject { ["csv"] = csv });
        }
        else if (code is not null)
        {
            Deliver(code, new JsonObject { ["step"] = step, ["code"] = code });
        }
        else
        {
            if (path is not null)
                throw new InputException("--out needs --step or --unjudged.");
            PrintFront(ParetoFront.Of(store.Steps()), json);
        }

        void Deliver(string text, JsonObject asJson)
        {
            if (path is not null)
                WholeFile.Write(path, text);
            if (json)
                Terminal.Print(asJson);
            else if (path is null)
                Terminal.Print(text.TrimEnd());
        }
    }

    static async Task<string> UnjudgedAsync(RunStore store, string? code, CancellationToken cancellation)
    {
        var settings = store.Settings;
        code ??= store.Verdict?.Winner.Code
            ?? throw new InputException("The run has no winner yet. Finish it with `resume`, or name a --step.");
        var datasets = await RunData.Loader(settings, Terminal.Warn, new DownloadBar())
            .LoadAsync([.. settings.Datasets, .. settings.HeldOut], cancellation);
        await using var worker = new LocalWorker(Setup.Patient(settings).Limits.ForWorker());
        string[] rankers = [code, store.Seeds[0].Code, .. (store.Baseline ?? []).Select(member => member.Code)];
        var hits = await UnjudgedHits.FindAsync(new Evaluator(worker), rankers, datasets, cancellation);
        Column[] columns =
            [.. "dataset query_id query doc_id rank text grade".Split(' ')
                .Select(name => new Column(name, IsText: true))];
        return CsvTable.Render(new ResultTable(columns, [[.. hits.Select(Row)]]));

        static TableCell[] Row(UnjudgedHit hit) =>
        [
            hit.Collection.Name, hit.Query.Id, hit.Query.Text, hit.Collection.Index.Id(hit.Doc), $"{hit.Rank}",
            Miss.Cut(hit.Collection.Index.Text(hit.Doc)), "",
        ];
    }

    static void PrintFront(List<Trial> front, bool json)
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
