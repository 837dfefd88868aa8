using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Islands;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Proposers;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Runs;

/// <summary>
/// Carries out a planned step: propose, patch, compile, repair if need be, and measure. Safe for any thread.
/// </summary>
sealed class StepRunner(Experiment experiment, SearchState state, IProposer proposer, Spending spending, RunStore store)
{
    // A new idea seldom arrives with its best constants, so a child this near its island's best is worth tuning.
    const double PromisingMargin = 0.002;

    // Cheap beside a model call. The offline proposer moves constants itself, at the same price.
    const int EvaluationsForAModelsIdea = 16;

    // Binding nested lambdas can take exponential time. The compiler cannot be stopped then, only left behind.
    static readonly TimeSpan CompileLimit = TimeSpan.FromMinutes(2);

    public async Task<StepRecord> RunAsync(StepPlan plan, CancellationToken cancellation)
    {
        var paidFor = store.Replies(plan.Step);
        var repairs = new List<Repair>();
        var step = new StepRecord(plan.Step, plan.Island, plan.Parent.Step, plan.Parent.Origin, Outcome.Failed);
        while (true)
        {
            var attempt = repairs.Count;
            var reply = attempt < paidFor.Count ? paidFor[attempt].Reply : await AskAsync(plan, repairs, cancellation);
            (step, var ranker) = await BuildAsync(plan, step, reply, cancellation);
            if (ranker is not null)
                return await MeasureAsync(plan, step, ranker, TuningFor(reply), cancellation);
            if (attempt >= experiment.Settings.Search.Repairs)
                return step;
            store.AddComplaint(plan.Step, attempt, step.Detail);
            repairs.Add(new Repair(reply.Text, step.Detail));
        }
    }

    async Task<Reply> AskAsync(StepPlan plan, List<Repair> repairs, CancellationToken cancellation)
    {
        var seed = experiment.Settings.RandomSeed;
        var request = new ProposalRequest(
            plan.Step, plan.Prompt.System, plan.Prompt.User, [.. repairs], plan.Parent.Code,
            [.. plan.Others.Select(p => p.Code)],
            Seeded.Number(seed, $"step {plan.Step} attempt {repairs.Count}"), seed);
        var reply = await spending.CallAsync(proposer, request, cancellation);
        store.AddReply(plan.Step, repairs.Count, plan.Prompt, reply);
        return reply;
    }

    /// <summary>The compiled child; or no ranker, and a step whose detail says what to repair.</summary>
    async Task<(StepRecord Step, CompiledRanker? Ranker)> BuildAsync(
        StepPlan plan, StepRecord earlier, Reply reply, CancellationToken cancellation)
    {
        // A repair's reply tends to describe the repair, so the first idea stands unless another is stated.
        var restated = earlier.Idea.Length == 0 || reply.Text.Contains("Idea:", StringComparison.Ordinal);
        var step = earlier with
        {
            Idea = restated ? Patch.Idea(reply.Text) : earlier.Idea,
            Outcome = Outcome.Failed,
            Code = null,
            Size = 0,
        };
        if (reply.CutOff)
            return (step with { Detail = "The reply was cut off by the token limit. Give a shorter one." }, null);
        try
        {
            var code = Patch.Apply(reply.Text, plan.Parent.Code);
            var shape = CodeShape.Of(code);
            step = step with { Code = code, Size = shape.Size, Detail = "" };
            if (state.Repeats(shape, plan.Horizon) is { } repeat)
                return (step with { Outcome = Outcome.Duplicate, Detail = repeat }, null);
            var compiling = Task.Run(() => experiment.Compile(code, plan.Parent.Origin), cancellation);
            return (step, await compiling.WaitAsync(CompileLimit, cancellation));
        }
        catch (TimeoutException)
        {
            return (step with { Detail = "It took minutes to compile. Nest lambdas less deeply." }, null);
        }
        catch (Exception error) when (error is PatchException or RankerFailedException)
        {
            return (step with { Detail = error.Message }, null);
        }
    }

    async Task<StepRecord> MeasureAsync(
        StepPlan plan, StepRecord step, CompiledRanker ranker, int tuning, CancellationToken cancellation)
    {
        try
        {
            if (await experiment.Examiner.ScreenAsync(ranker, plan.Parent.Measurement, cancellation) is { } worse)
                return step with { Outcome = Outcome.RejectedEarly, Detail = worse };
            step = await experiment.MeasureAsync(step, ranker, cancellation);
        }
        catch (RankerFailedException failure)
        {
            return step with { Outcome = Outcome.Failed, Detail = Reason(failure) };
        }
        if (tuning > 0 && IsPromising(plan, step))
            step = await TuneAsync(step, tuning, cancellation);
        return step with { Outcome = Outcome.Outranked, Diversity = CodeShape.Of(step.Code!).Diversity(plan.Peers) };
    }

    // An exception's message can quote the corpus, as for a missing key, and reasons go into later prompts.
    string Reason(RankerFailedException failure) =>
        failure.Kind == FailureKind.Threw && experiment.Settings.Prompt.FailingQueries == 0
        && failure.Message.Split("Exception: ", 2) is [var type, _]
            ? $"{type}Exception"
            : failure.Message;

    int TuningFor(Reply reply) =>
        experiment.Settings.Search.TuneEvaluations ?? (reply.Model == "offline" ? 0 : EvaluationsForAModelsIdea);

    // A child of the same size as its parent changed a number or two, which is no new idea.
    bool IsPromising(StepPlan plan, StepRecord step) =>
        Merit(step) > plan.IslandBest - PromisingMargin
        && step.Size != plan.Parent.Shape.Size
        && step.Measurement!.RankingHash != plan.Parent.Measurement.RankingHash;

    double? Merit(StepRecord? step) =>
        step is null ? null : step.Fitness + step.Measurement!.Steadying - state.HandicapOf(step);

    async Task<StepRecord> TuneAsync(StepRecord step, int evaluations, CancellationToken cancellation)
    {
        var best = step;
        await Tuner.TuneAsync(
            step.Code!,
            async (code, token) =>
            {
                var trial = code == step.Code ? step : await experiment.TryAsync(step, code, token);
                best = Merit(trial) > Merit(best) ? trial! : best;
                return Merit(trial);
            },
            evaluations,
            Seeded.Number(experiment.Settings.RandomSeed, $"tune {step.Step}"),
            cancellation);
        return best == step ? step : best with
        {
            Detail = $"Tuning its constants changed its fitness by {(best.Fitness - step.Fitness)?.Signed()}.",
        };
    }
}
