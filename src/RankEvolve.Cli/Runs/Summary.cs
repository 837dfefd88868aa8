using RankEvolve.Cli.Tables;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.ModelClients.Budgets;
using RankEvolve.Operations.Reports;

namespace RankEvolve.Cli.Runs;

/// <summary>What is printed when a run ends.</summary>
static class Summary
{
    public static string Spent(Usage usage) =>
        $"{usage.Tokens:N0} tokens, " + (usage.Cost > 0 ? $"cost {usage.Cost:0.00##}" : "cost not priced");

    public static void Print(Verdict verdict, RunFolder folder)
    {
        var store = folder.Store;
        var runs = verdict.Folds is { } folds ? $" and {folds} folds" : "";
        Terminal.Print(
            $"\n{verdict.Steps:N0} steps{runs} in {store.SecondsInAll:N0} s; {Ending(verdict.StoppedBy)}. "
            + $"Strategy: {store.Settings.Search.Describe()}. Proposer: {verdict.Proposer}."
            + (store.Usage.Tokens > 0 ? $" Spent {Spent(store.Usage)}." : ""));
        Table(verdict, store).Print();
        Terminal.Print($"{string.Join(' ', verdict.Findings())}\n");
        foreach (var notice in verdict.AllNotices().Where(notice => notice.Kind != NoticeKind.Data))
            Terminal.Print($"{notice.Text}\n");
        Terminal.Print($"Ranker  {folder.BestPath}");
        if (File.Exists(folder.JudgmentsPath))
            Terminal.Print($"Judged  {folder.JudgmentsPath} (keep it beside the ranker; it holds your users' queries)");
        Terminal.Print($"Report  {folder[RunFolder.ReportFile]}");
        Terminal.Print($"Steps   {folder[RunStore.FileName]}");
        Terminal.Print($"Next    {NextStep.After(verdict, store.Settings, folder.BestPath)}");
    }

    /// <summary>The winner beside the start that it had to beat.</summary>
    static ResultTable Table(Verdict verdict, RunStore store)
    {
        var (seed, best) = (verdict.Start ?? verdict.Seed, verdict.Best);
        TableCell[][] fitness =
        [
            .. Row("Seen: training queries", seed.Training, best.Training),
            .. ByDataset(seed.Datasets, best.Datasets),
            .. Row("Validation queries", seed.Validation, best.Validation),
            .. Row("All queries of the seen datasets", seed.Fitness, best.Fitness),
            .. Row(verdict.Folds is null ? "Held out" : "Held out, over the folds", seed.HeldOut, best.HeldOut),
            .. ByDataset(seed.HeldOutDatasets, best.HeldOutDatasets),
        ];
        TableCell[][] costs =
        [
            .. Row("Top 10 judged, held out", seed.Judged, best.Judged),
            ["ms a query", $"{seed.MsPerQuery:F3}", $"{best.MsPerQuery:F3}",
                $"× {best.MsPerQuery / seed.MsPerQuery:F2}"],
            ["Tokens of code", $"{seed.Size}", $"{best.Size}", $"× {(double)best.Size / seed.Size:F2}"],
        ];
        var chosen = store.Scored(verdict.Winner.Step);
        var start = verdict.Start is null ? store.Seeds[0].Name : verdict.StartName;
        var winner = chosen.Step <= 0 ? $"Winner ({chosen.Idea} as it is)"
            : best.Size < chosen.Size ? $"Winner (step {chosen.Step}, simplified)"
            : $"Winner (step {chosen.Step})";
        return new ResultTable(
            [new("Fitness", IsText: true), new(start), new(winner), new("Change")], [fitness, costs]);
    }

    static string Ending(string budget) => budget switch
    {
        "plateau" => "the best had stopped improving",
        "agent" => "the agent finished",
        "tokens" or "cost" => $"another call could have passed the budget of {budget}",
        _ => $"the budget of {budget} is spent",
    };

    static TableCell[][] Row(string name, double? seed, double? best) =>
        seed is null || best is null ? [] : [[name, $"{seed:F4}", $"{best:F4}", $"{(best - seed)?.Signed()}"]];

    static IEnumerable<TableCell[]> ByDataset(IEnumerable<DatasetResult> seed, IEnumerable<DatasetResult> best) =>
        seed.Zip(best).SelectMany(pair => Row($"· {pair.First.Name}", pair.First.Quality, pair.Second.Quality));
}
