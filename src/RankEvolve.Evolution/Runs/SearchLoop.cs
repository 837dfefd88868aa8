using System.Diagnostics;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;
using RankEvolve.ModelClients.Budgets;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Evolution.Runs;

/// <summary>A step that has just been stored, and where the run stands after it.</summary>
sealed record RunProgress(Trial Step, int Budget, Scored Best, Scored Start, Usage Usage, TimeSpan Elapsed)
{
    /// <summary>Which run this is, of one with folds.</summary>
    public string Stage { get; init; } = "";

    /// <summary>How long the steps still to come will take, at the pace so far. Null until there is a pace.</summary>
    public TimeSpan? Left { get; init; }
}

/// <summary>
/// Keeps several steps in flight and places them in order. Step n is planned just after step n - Parallel is placed,
/// however fast the steps finish. A resumed run takes the same path, reading the steps that it already has.
/// </summary>
sealed class SearchLoop(Experiment experiment, IProposer proposer, Action<RunProgress> report)
{
    const int StepsForAPace = 5;

    readonly int stored = experiment.Stored.Steps;
    readonly double secondsBefore = experiment.Stored.Seconds;
    readonly Stopwatch clock = Stopwatch.StartNew();

    TimeSpan Elapsed => TimeSpan.FromSeconds(secondsBefore) + clock.Elapsed;

    BudgetSettings Budget => experiment.Settings.Budget.SharedBy(1 + (experiment.Settings.Folds ?? 0));

    /// <summary>Runs until a budget is spent, and returns the budget's name.</summary>
    /// <exception cref="ProposerUnavailableException">A model failed, or its replies were of no use.</exception>
    public async Task<string> RunAsync(CancellationToken cancellation)
    {
        var useless = new UselessReplies(experiment.Settings.Model);
        var budget = await SpendAsync(useless, cancellation);
        useless.ThrowIfThereWereNoOthers();
        return budget;
    }

    async Task<string> SpendAsync(UselessReplies useless, CancellationToken cancellation)
    {
        var budget = Budget;
        var allowance = new Allowance(budget.Tokens, budget.Cost, experiment.Calls.Usage, experiment.Calls.AddTimedOut);
        using var spending = new Spending(experiment.Settings.Model, allowance, useless, cancellation);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var windDown = stop.Token.Register(spending.WindDown);
        if (budget.Minutes is { } minutes)
            stop.CancelAfter((int)Math.Clamp(minutes * 60_000 - Elapsed.TotalMilliseconds, 0, int.MaxValue));

        var inFlight = new Queue<Task<Trial>>();
        try
        {
            return await AdvanceAsync(inFlight, spending, stop.Token);
        }
        catch (BudgetSpentException spent)
        {
            return spent.Message;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            return "minutes";
        }
        finally
        {
            // Calls under way are paid for, so their replies are awaited and stored for a later resume.
            await stop.CancelAsync();
            await Task.WhenAll((IEnumerable<Task>)inFlight).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    async Task<string> AdvanceAsync(Queue<Task<Trial>> inFlight, Spending spending, CancellationToken cancellation)
    {
        var settings = experiment.Settings;
        var (planner, runner) = (new Planner(experiment), new StepRunner(experiment, proposer, spending));
        var start = Scored.Ranked(experiment.Starts).First();
        string? spent = null;
        for (var next = 1; ;)
        {
            while (inFlight.Count < settings.Search.Parallel
                && (next <= stored || (spent ??= SpentBefore(next)) is null))
                inFlight.Enqueue(Start(next++));
            if (!inFlight.TryDequeue(out var oldest))
                return spent!;

            var step = planner.Place(await oldest);
            if (step.Step <= stored)
                continue;
            experiment.Keep(step, Elapsed.TotalSeconds);
            var now = new RunProgress(step, settings.Budget.Steps, experiment.Best, start, spending.Spent, Elapsed);
            report(now with { Left = Left(step.Step) });
        }

        Task<Trial> Start(int step)
        {
            if (step <= stored)
                return Task.FromResult(experiment.Step(step)!);
            var plan = planner.Plan(step);
            return Task.Run(() => runner.RunAsync(plan, cancellation), cancellation);
        }
    }

    TimeSpan? Left(int step)
    {
        if (step - stored < StepsForAPace)
            return null;
        var seconds = clock.Elapsed.TotalSeconds / (step - stored) * (Budget.Steps - step);
        var allowed = 60 * Budget.Minutes - Elapsed.TotalSeconds ?? int.MaxValue;
        return TimeSpan.FromSeconds(Math.Clamp(allowed, 0, Math.Max(seconds, 0)));
    }

    string? SpentBefore(int step)
    {
        var budget = experiment.Settings.Budget;
        return step > budget.Steps ? "steps"
            : experiment.StepsSinceBest >= budget.Plateau ? "plateau"
            : null;
    }
}
