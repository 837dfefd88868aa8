using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Budgets;

/// <summary>Stops a run that pays for replies which are cut off or empty. Safe for any thread.</summary>
sealed class UselessReplies(ModelSettings settings)
{
    const int MostInARow = 10;

    // A run too short to reach that many has failed all the same, unless it is so short that it may be chance.
    const int FewestToBlame = 3;

    readonly Lock gate = new();
    readonly Dictionary<string, List<Reply>> inARow = settings.Mix
        .Where(model => model.Weight > 0 && ModelName.Parse(model.Name).IsMetered)
        .DistinctBy(model => model.Name).ToDictionary(model => model.Name, _ => new List<Reply>());

    readonly HashSet<string> proven = [];

    /// <summary>How many calls may be under way, so that a wide run loses no more than a narrow one.</summary>
    public int CallsWorthRisking
    {
        get
        {
            lock (gate)
                return Unproven.Select(replies => MostInARow - replies.Count).DefaultIfEmpty(int.MaxValue).Min();
        }
    }

    IEnumerable<List<Reply>> Unproven =>
        inARow.Where(model => !proven.Contains(model.Key)).Select(model => model.Value);

    public void Count(Reply reply)
    {
        lock (gate)
        {
            if (!inARow.TryGetValue(reply.Model, out var replies) || replies.Count == MostInARow)
                return;
            if (reply.CutOff || string.IsNullOrWhiteSpace(reply.Text))
            {
                replies.Add(reply);
                return;
            }
            replies.Clear();
            proven.Add(reply.Model);
        }
    }

    public void ThrowIfTooMany() => ThrowAt(MostInARow, inARow.Values);

    /// <summary>For the end of a run.</summary>
    public void ThrowIfThereWereNoOthers() => ThrowAt(FewestToBlame, Unproven);

    void ThrowAt(int count, IEnumerable<List<Reply>> models)
    {
        lock (gate)
        {
            if (models.FirstOrDefault(replies => replies.Count >= count) is { } replies)
                throw new ProposerUnavailableException(Describe(replies));
        }
    }

    string Describe(List<Reply> replies)
    {
        var (model, cutOff) = (replies[0].Model, replies.Count(reply => reply.CutOff));
        var fault = cutOff == replies.Count ? "cut off" : cutOff == 0 ? "empty" : "cut off or empty";
        var advice = ModelName.Parse(model).HasServer
            ? $"Reasoning counts toward model.max_tokens, which is {(object?)settings.MaxTokens ?? "unset"}. Raise "
                + "it, lower model.reasoning_effort or change the model; resume takes a configuration with --config."
            : "The program of --command must print its reply on standard output.";
        return $"{replies.Count} replies in a row from {model} were {fault}. {advice}";
    }
}
