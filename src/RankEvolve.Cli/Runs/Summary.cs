using System.Text.Json.Nodes;
using RankEvolve.Cli.Tables;
using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Cli.Runs;

/// <summary>What is printed when a run ends.</summary>
static class Summary
{
    public static string Spent(Usage usage) =>
        $"{usage.Tokens:N0} tokens, " + (usage.Cost > 0 ? $"cost {usage.Cost:0.00##}" : "cost not priced");

    public static void Print(Verdict verdict, RunFolder folder, bool json)
    {
        if (json)
        {
            Terminal.Print(ToJson(verdict, folder));
            return;
        }
        var (seed, best) = (verdict.Seed, verdict.Best);
        Terminal.Print(
            $"\n{verdict.Steps:N0} steps in {verdict.Seconds:N0} s; {Ending(verdict.StoppedBy)}. Proposer: "
            + $"{verdict.Proposer}."
            + (verdict.Usage.Tokens > 0 ? $" Spent {Spent(verdict.Usage)}." : ""));
        TableCell[][] fitness =
        [
            .. Row("Seen: training queries", seed.Training, best.Training),
            .. ByDataset(seed.Datasets, best.Datasets),
            .. Row("Validation queries", seed.Validation, best.Validation),
            .. Row("All queries of the seen datasets", seed.Fitness, best.Fitness),
            .. Row("Held out", seed.HeldOut, best.HeldOut),
            .. ByDataset(seed.HeldOutDatasets, best.HeldOutDatasets),
        ];
        TableCell[][] costs =
        [
            ["ms a query", $"{seed.MsPerQuery:F3}", $"{best.MsPerQuery:F3}",
                $"× {best.MsPerQuery / seed.MsPerQuery:F2}"],
            ["Tokens of code", $"{seed.Size}", $"{best.Size}", $"× {(double)best.Size / seed.Size:F2}"],
        ];
        var winner = verdict.Step > 0 ? $"Best (step {verdict.Step})" : "Best (a seed)";
        new ResultTable(
            [new("Fitness", IsText: true), new("Seed"), new(winner), new("Change")], [fitness, costs]).Print();
        Terminal.Print($"{verdict.Statement()}\n");
        Terminal.Print(
            $"Ranker  {folder[RunFolder.BestFile]}\nReport  {folder[RunFolder.ReportFile]}\nSteps   "
            + $"{folder[RunStore.FileName]}");
    }

    static string Ending(string budget) => budget switch
    {
        "plateau" => "the best had stopped improving",
        "tokens" or "cost" => $"another call could have passed the budget of {budget}",
        _ => $"the budget of {budget} is spent",
    };

    static TableCell[][] Row(string name, double? seed, double? best) =>
        seed is null || best is null ? [] : [[name, $"{seed:F4}", $"{best:F4}", $"{(best - seed)?.Signed()}"]];

    static IEnumerable<TableCell[]> ByDataset(IEnumerable<DatasetResult> seed, IEnumerable<DatasetResult> best) =>
        seed.Zip(best).SelectMany(pair => Row($"· {pair.First.Name}", pair.First.Quality, pair.Second.Quality));

    static JsonObject ToJson(Verdict verdict, RunFolder folder)
    {
        var best = ToJson(verdict.Best);
        best["step"] = verdict.Step;
        best["path"] = folder[RunFolder.BestFile];
        return new JsonObject
        {
            ["steps"] = verdict.Steps,
            ["stopped_by"] = verdict.StoppedBy,
            ["proposer"] = verdict.Proposer,
            ["seed"] = ToJson(verdict.Seed),
            ["best"] = best,
            ["held_out"] = verdict.Gain is not { } gain ? null : new JsonObject
            {
                ["queries"] = gain.Count,
                ["gain"] = gain.MeanDifference,
                ["low"] = gain.Low,
                ["high"] = gain.High,
                ["p"] = gain.P,
            },
            ["verdict"] = verdict.Statement(),
            ["input_tokens"] = verdict.Usage.InputTokens,
            ["output_tokens"] = verdict.Usage.OutputTokens,
            ["cost"] = verdict.Usage.Cost,
            ["elapsed_ms"] = verdict.Seconds * 1000,
            ["folder"] = folder.Path,
        };
    }

    static JsonObject ToJson(Standing standing) => new()
    {
        ["fitness"] = standing.Fitness,
        ["training_fitness"] = standing.Training,
        ["validation_fitness"] = standing.Validation,
        ["held_out_fitness"] = standing.HeldOut,
        ["ms_per_query"] = standing.MsPerQuery,
        ["size"] = standing.Size,
    };
}
