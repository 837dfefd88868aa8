using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Budgets;

sealed class BudgetSpentException(string budget) : Exception(budget);

/// <param name="Tokens">The most tokens in all, if there is a limit.</param>
/// <param name="Cost">The highest cost in all, if there is a limit.</param>
/// <param name="Spent">What earlier calls have used.</param>
/// <param name="OnTimedOut">Records the estimate of a call that gave no reply, and may be billed all the same.</param>
sealed record Allowance(long? Tokens, double? Cost, Usage Spent, Action<Usage> OnTimedOut);

/// <summary>
/// Keeps a run inside its budgets of tokens and money: a call starts only if its worst case still fits.
/// </summary>
/// <param name="settings">The models and their prices.</param>
/// <param name="allowance">What may be spent, and what has been.</param>
/// <param name="useless">Stops the calls when they give nothing.</param>
/// <param name="interrupt">Ends the calls under way.</param>
sealed class Spending(ModelSettings settings, Allowance allowance, UselessReplies useless, CancellationToken interrupt)
    : IDisposable
{
    // Stands in for the reply limit when none is set.
    const int LongReply = 32_768;

    readonly Lock gate = new();
    readonly SemaphoreSlim admission = new(1);
    readonly List<Call> calls = [];
    readonly CancellationTokenSource hangUp = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
    readonly List<ModelChoice> paid =
        [.. settings.Mix.Where(model => model.Weight > 0 && ModelName.Parse(model.Name).IsMetered)];

    Usage largest;

    public Usage Spent { get; private set; } = allowance.Spent;

    /// <exception cref="BudgetSpentException">The call could pass a budget, and was not made.</exception>
    public async Task<Reply> CallAsync(IProposer proposer, ProposalRequest request, CancellationToken cancellation)
    {
        var call = await AdmitAsync(request, cancellation);
        Usage used = default;
        try
        {
            var reply = await proposer.ProposeAsync(request with { OnTimeout = CountAsync }, hangUp.Token);
            used = new Usage(reply.InputTokens, reply.OutputTokens, reply.Cost);
            useless.Count(reply);
            return reply;
        }
        finally
        {
            End(call, used);
        }

        // The provider may have finished the reply, and bill it.
        async Task CountAsync(TimedOutCall lost)
        {
            var estimate = call.Worst with { Cost = lost.Model.Cost(call.Worst.InputTokens, call.Worst.OutputTokens) };
            lock (gate)
                allowance.OnTimedOut(estimate);
            End(call, estimate);
            if (lost.WillRetry)
                call = await AdmitAsync(request, cancellation);
        }
    }

    /// <summary>
    /// Ends the calls under way: at once if they are free, and otherwise when they have had time to answer.
    /// </summary>
    public void WindDown() =>
        hangUp.CancelAfter(TimeSpan.FromSeconds(paid.Count > 0 ? settings.TimeoutSeconds : 0));

    public void Dispose()
    {
        admission.Dispose();
        hangUp.Dispose();
    }

    async Task<Call> AdmitAsync(ProposalRequest request, CancellationToken cancellation)
    {
        await admission.WaitAsync(cancellation);
        try
        {
            while (true)
            {
                Task anotherEnding;
                lock (gate)
                {
                    if (TryAdmit(request) is { } call)
                        return call;
                    anotherEnding = Task.WhenAny(calls.Select(other => other.Ended.Task));
                }
                await anotherEnding.WaitAsync(cancellation);
            }
        }
        finally
        {
            admission.Release();
        }
    }

    /// <summary>Null if there may be room once a call under way has ended.</summary>
    Call? TryAdmit(ProposalRequest request)
    {
        useless.ThrowIfTooMany();
        var worst = WorstCase(request);
        var total = calls.Aggregate(Spent + worst, (sum, call) => sum + call.Worst);
        var passed = total.Tokens > allowance.Tokens ? "tokens"
            : total.Cost > allowance.Cost ? "cost"
            : null;
        if (calls.Count > 0 && (passed is not null || calls.Count >= useless.CallsWorthRisking))
            return null;
        calls.Add(passed is null
            ? new Call(worst, new(TaskCreationOptions.RunContinuationsAsynchronously))
            : throw new BudgetSpentException(passed));
        return calls[^1];
    }

    void End(Call call, Usage used)
    {
        lock (gate)
        {
            Spent += used;
            largest = used.Tokens > largest.Tokens ? used : largest;
            calls.Remove(call);
        }
        call.Ended.TrySetResult();
    }

    Usage WorstCase(ProposalRequest request)
    {
        if (paid.Count == 0)
            return default;
        var input = new Prompt(request.System, request.User).EstimatedTokens
            + request.Repairs.Sum(repair => Prompt.EstimateTokens(repair.Reply + repair.Complaint));
        input = Math.Max(input, largest.InputTokens);
        var output = Math.Max(settings.MaxTokens ?? LongReply, largest.OutputTokens);
        return new Usage(input, output, paid.Max(model => model.Cost(input, output)));
    }

    sealed record Call(Usage Worst, TaskCompletionSource Ended);
}
