using RankEvolve.Evolution.Settings;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.Evolution.Runs;

/// <summary>What a run with folds will take, said before it takes it.</summary>
static class FoldCost
{
    // A patch with a little reasoning before it.
    const int UsualReplyTokens = 2000;

    public static string Describe(RunSettings settings, Prompt first)
    {
        var runs = settings.Folds + 1 ?? 1;
        var steps = (long)runs * settings.Budget.Steps;
        var plan = $"With {runs - 1} folds the search runs {runs} times, for up to {steps:N0} steps in all.";

        var mix = settings.Model.Mix;
        var paid = mix.Where(model => model.Weight > 0 && ModelName.Parse(model.Name).IsMetered).ToList();
        if (paid.Count == 0)
            return plan;

        var callsPerWeight = steps / mix.Sum(model => model.Weight);
        var calls = callsPerWeight * paid.Sum(model => model.Weight);
        var tokens = calls * (first.EstimatedTokens + UsualReplyTokens);
        var cost =
            callsPerWeight * paid.Sum(model => model.Weight * model.Cost(first.EstimatedTokens, UsualReplyTokens));
        var price = cost > 0 ? $"a cost of about {cost:0.00}" : "a cost that is not priced";
        return $"{plan} That is about {calls:N0} model calls, {tokens:N0} tokens and {price}, "
            + "and more as prompts grow. "
            + "--cost, --tokens and --minutes limit the whole, and each run gets an equal share.";
    }
}
