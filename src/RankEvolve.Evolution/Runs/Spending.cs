using RankEvolve.Evolution.Proposers;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Runs;

sealed class BudgetSpentException(string budget) : Exception(budget);

/// <summary>
/// Keeps a run inside its budgets of tokens and money: a call starts only if its worst case still fits.
/// </summary>
sealed class Spending(RunSettings settings, Usage spent, CancellationToken interrupt) : IDisposable
{
    // Stands in for the reply limit when none is set.
    const int LongReply = 32_768;

    readonly Lock gate = new();
    readonly SemaphoreSlim admission = new(1);
    readonly List<(Usage Worst, Task Ended)> calls = [];
    readonly CancellationTokenSource hangUp = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
    readonly List<ModelChoice> paid =
    [
        .. settings.Model.Mix.Where(model =>
            model.Weight > 0 && ModelName.Parse(model.Name).Provider is not (Provider.Offline or Provider.Exchange)),
    ];

    Usage largest;

    public Usage Spent { get; private set; } = spent;

    /// <exception cref="BudgetSpentException">The call could pass a budget, and was not made.</exception>
    public async Task<Reply> CallAsync(IProposer proposer, ProposalRequest request, CancellationToken cancellation)
    {
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await AdmitAsync(request, ended.Task, cancellation);
        Reply? reply = null;
        try
        {
            return reply = await proposer.ProposeAsync(request, hangUp.Token);
        }
        finally
        {
            lock (gate)
            {
                var used = new Usage(reply?.InputTokens ?? 0, reply?.OutputTokens ?? 0, reply?.Cost ?? 0);
                Spent = Sum(Spent, used);
                largest = used.Tokens > largest.Tokens ? used : largest;
                calls.RemoveAll(call => call.Ended == ended.Task);
            }
            ended.SetResult();
        }
    }

    /// <summary>
    /// Ends the calls under way: at once if they are free, and otherwise when they have had time to answer.
    /// </summary>
    public void WindDown() =>
        hangUp.CancelAfter(TimeSpan.FromSeconds(paid.Count > 0 ? settings.Model.TimeoutSeconds : 0));

    public void Dispose()
    {
        admission.Dispose();
        hangUp.Dispose();
    }

    static Usage Sum(Usage a, Usage b) =>
        new(a.InputTokens + b.InputTokens, a.OutputTokens + b.OutputTokens, a.Cost + b.Cost);

    async Task AdmitAsync(ProposalRequest request, Task ended, CancellationToken cancellation)
    {
        await admission.WaitAsync(cancellation);
        try
        {
            while (TryAdmit(request, ended) is { } anotherEnding)
                await anotherEnding.WaitAsync(cancellation);
        }
        finally
        {
            admission.Release();
        }
    }

    /// <summary>Null if admitted; otherwise a task after which there may be room.</summary>
    Task<Task>? TryAdmit(ProposalRequest request, Task ended)
    {
        lock (gate)
        {
            var worst = WorstCase(request);
            var total = calls.Select(call => call.Worst).Aggregate(Sum(Spent, worst), Sum);
            var passed = total.Tokens > settings.Budget.Tokens
                ? "tokens"
                : total.Cost > settings.Budget.Cost ? "cost" : null;
            if (passed is null)
            {
                calls.Add((worst, ended));
                return null;
            }
            return calls.Count > 0
                ? Task.WhenAny(calls.Select(call => call.Ended))
                : throw new BudgetSpentException(passed);
        }
    }

    Usage WorstCase(ProposalRequest request)
    {
        if (paid.Count == 0)
            return default;
        var input = new Prompt(request.System, request.User).EstimatedTokens
            + request.Repairs.Sum(repair => Prompt.EstimateTokens(repair.Reply + repair.Complaint));
        input = Math.Max(input, largest.InputTokens);
        var output = Math.Max(settings.Model.MaxTokens ?? LongReply, largest.OutputTokens);
        return new Usage(
            input, output, paid.Max(m => input * (m.InputPrice ?? 0) + output * (m.OutputPrice ?? 0)) / 1e6);
    }
}
