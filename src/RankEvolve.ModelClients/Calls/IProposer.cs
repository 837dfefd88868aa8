using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Calls;

/// <summary>Answers a prompt with a patch. Called for several steps at once.</summary>
interface IProposer
{
    /// <summary>What to call the proposer in output.</summary>
    string Label { get; }

    /// <exception cref="ProposerUnavailableException">No reply can be had; the run stops, to be resumed.</exception>
    Task<Reply> ProposeAsync(ProposalRequest request, CancellationToken cancellation);
}

/// <param name="Step">The step's number, from 1.</param>
/// <param name="System">The part of the prompt that is the same in every step.</param>
/// <param name="User">The part of the prompt that shows the programs.</param>
/// <param name="Repairs">This step's earlier replies, each with what was wrong with it.</param>
/// <param name="Parent">The source that the patch applies to.</param>
/// <param name="Others">The other programs that the prompt shows.</param>
/// <param name="RandomSeed">The only randomness a proposer may use. It differs by step and by attempt.</param>
/// <param name="RunSeed">The run's random seed, which with the step picks a mix's model for all attempts.</param>
sealed record ProposalRequest(
    int Step,
    string System,
    string User,
    IReadOnlyList<Repair> Repairs,
    string Parent,
    IReadOnlyList<string> Others,
    int RandomSeed,
    int RunSeed = 0)
{
    /// <summary>By the name that replies give, over the steps that this one may depend on.</summary>
    public IReadOnlyDictionary<string, ModelRecord> Records { get; init; } = new Dictionary<string, ModelRecord>();

    /// <summary>Awaited after each call that timed out. It throws if the budget forbids the next try.</summary>
    public Func<TimedOutCall, Task> OnTimeout { get; init; } = _ => Task.CompletedTask;

    /// <summary>The whole conversation as one text.</summary>
    public string Transcript() => string.Join("\n\n",
    [
        System,
        User,
        .. Repairs.Select(repair =>
            $"# Your earlier reply\n\n{repair.Reply}\n\n# What was wrong with it\n\n{repair.Complaint}"),
    ]);
}

sealed record TimedOutCall(ModelChoice Model, bool WillRetry);

/// <summary>How many of a model's children had more merit than their parents.</summary>
readonly record struct ModelRecord(int Wins, int Tries);

sealed record Repair(string Reply, string Complaint);

/// <param name="Text">The reply, which may be empty.</param>
/// <param name="Model">Who wrote it.</param>
/// <param name="InputTokens">Tokens read, cached ones included.</param>
/// <param name="OutputTokens">Tokens written, reasoning included.</param>
/// <param name="Cost">In the currency of the configured prices.</param>
/// <param name="CutOff">Whether the token limit ended the reply.</param>
sealed record Reply(
    string Text,
    string Model,
    long InputTokens = 0,
    long OutputTokens = 0,
    double Cost = 0,
    bool CutOff = false);

sealed class ProposerUnavailableException(string message, Exception? cause = null) : Exception(message, cause);
