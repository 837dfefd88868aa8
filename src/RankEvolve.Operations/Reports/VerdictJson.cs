using System.Text.Json.Nodes;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Operations.Reports;

/// <summary>How a run ended, under the names that scripts rely on.</summary>
static class VerdictJson
{
    public static JsonObject Of(Verdict verdict, RunFolder folder)
    {
        var best = ToJson(verdict.Best);
        var store = folder.Store;

        // Released scripts get 0 for any seed that they named.
        best["step"] = store.Settings.HasAutomaticSeed ? verdict.Winner.Step : Math.Max(verdict.Winner.Step, 0);
        best["path"] = folder.BestPath;
        return new JsonObject
        {
            ["steps"] = verdict.Steps,
            ["stopped_by"] = verdict.StoppedBy,
            ["proposer"] = verdict.Proposer,
            ["strategy"] = (store.Settings.Search.Strategy ?? StrategyName.Climb).ToString().ToLowerInvariant(),
            ["seed"] = ToJson(verdict.Seed),
            ["best"] = best,
            ["held_out"] = verdict is { Gains: [], Failed: [] } ? null : HeldOut(verdict),
            ["verdict"] = verdict.Statement(),
            ["input_tokens"] = store.Usage.InputTokens,
            ["output_tokens"] = store.Usage.OutputTokens,
            ["cost"] = store.Usage.Cost,
            ["elapsed_ms"] = store.Seconds * 1000,
            ["folder"] = folder.Path,
        };
    }

    static JsonObject HeldOut(Verdict verdict)
    {
        var json = ToJson(verdict.Gains is [var first, ..] ? first : null);
        json["comparisons"] = new JsonArray([.. verdict.Gains.Select(ToJson)]);
        json["failed"] = new JsonArray([.. verdict.Failed.Select(failure =>
            new JsonObject { ["dataset"] = failure.Dataset, ["reason"] = failure.Reason })]);
        return json;
    }

    static JsonObject ToJson(Gain? gain) => new()
    {
        ["against"] = gain?.Against,
        ["queries"] = gain?.Test.Count ?? 0,
        ["gain"] = gain?.Test.MeanDifference,
        ["low"] = gain?.Test.Low,
        ["high"] = gain?.Test.High,
        ["p"] = gain?.Test.P,
    };

    static JsonObject ToJson(FinalFigures figures) => new()
    {
        ["fitness"] = figures.Fitness,
        ["training_fitness"] = figures.Training,
        ["validation_fitness"] = figures.Validation,
        ["held_out_fitness"] = figures.HeldOut,
        ["judged@10"] = figures.Judged,
        ["ms_per_query"] = figures.MsPerQuery,
        ["size"] = figures.Size,
    };
}
