using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.ModelClients.Budgets;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Evolution.Runs;

/// <summary>Carries out a planned step: propose, patch, submit, and repair if need be. Safe for any thread.</summary>
sealed class StepRunner(Experiment experiment, IProposer proposer, Spending spending)
{
    // A new idea seldom arrives with its best constants, so a child this near the best is worth tuning.
    const double PromisingMargin = 0.002;

    // Cheap beside a model call. The offline proposer moves constants itself, at the same price.
    const int EvaluationsForAModelsIdea = 16;

    readonly CallLog calls = experiment.Calls;

    public async Task<Trial> RunAsync(StepPlan plan, CancellationToken cancellation)
    {
        var paidFor = calls.Replies(plan.Step);
        var (repairs, idea) = (new List<Repair>(), "");
        for (var attempt = 0; ; attempt++)
        {
            var reply = attempt < paidFor.Count ? paidFor[attempt].Reply : await AskAsync(plan, repairs, cancellation);

            // A repair's reply tends to describe the repair, so the first idea stands unless another is stated.
            idea = idea == "" || reply.Text.Contains("Idea:", StringComparison.Ordinal) ? Patch.Idea(reply.Text) : idea;
            var trial = await SubmitAsync(plan, reply, idea, cancellation);
            if (trial is Scored scored)
            {
                var tuned = await TuneAsync(plan, scored, reply, cancellation);
                return tuned with { Diversity = tuned.Shape.Diversity(plan.Peers) };
            }
            if (!trial.IsRepairable || attempt >= experiment.Settings.Search.Repairs)
                return trial;
            calls.AddComplaint(plan.Step, attempt, trial.Detail);
            repairs.Add(new Repair(reply.Text, trial.Detail));
        }
    }

    async Task<Reply> AskAsync(StepPlan plan, List<Repair> repairs, CancellationToken cancellation)
    {
        var seed = experiment.Settings.RandomSeed;
        var request = new ProposalRequest(
            plan.Step, plan.Prompt.System, plan.Prompt.User, [.. repairs], plan.Choice.Parent.Code,
            [.. plan.Choice.Others.Select(other => other.Code)],
            Seeded.Number(seed, $"step {plan.Step} attempt {repairs.Count}"), seed)
        {
            Records = plan.Records,
        };
        var reply = await spending.CallAsync(proposer, request, cancellation);
        calls.AddReply(plan.Step, repairs.Count, plan.Prompt, reply);
        return reply;
    }

    async Task<Trial> SubmitAsync(StepPlan plan, Reply reply, string idea, CancellationToken cancellation)
    {
        var parent = plan.Choice.Parent;
        var child = parent.Child(plan.Step, plan.Choice.Island) with { Idea = idea };
        try
        {
            var code = reply.CutOff
                ? throw new PatchException("The reply was cut off by the token limit. Give a shorter one.")
                : Patch.Apply(reply.Text, parent.Code);
            return await experiment.SubmitAsync(child with { Code = code }, plan.Horizon, parent, cancellation);
        }
        catch (PatchException fault)
        {
            return child with { Detail = fault.Message, IsRepairable = true };
        }
    }

    async Task<Scored> TuneAsync(StepPlan plan, Scored trial, Reply reply, CancellationToken cancellation)
    {
        var (settings, parent) = (experiment.Settings, plan.Choice.Parent);
        var evaluations = settings.Search.TuneEvaluations ?? (reply.Model == "offline" ? 0 : EvaluationsForAModelsIdea);

        // A child of the same size as its parent changed a number or two, which is no new idea.
        if (evaluations == 0 || trial.Merit <= plan.BestMerit - PromisingMargin || trial.Size == parent.Size
            || trial.Measurement.RankingHash == parent.Measurement.RankingHash)
            return trial;

        var refinement = experiment.Refine(trial);
        await refinement.TuneAsync(evaluations, Seeded.Number(settings.RandomSeed, $"tune {trial.Step}"), cancellation);
        var best = refinement.Best;
        return best == trial ? trial : best with
        {
            Detail = $"Tuning its constants changed its fitness by {(best.Fitness - trial.Fitness).Signed()}.",
        };
    }
}
