using System.Text.Json.Serialization;

namespace RankEvolve.ModelClients.Budgets;

readonly record struct Usage(long InputTokens, long OutputTokens, double Cost)
{
    [JsonIgnore]
    public long Tokens => InputTokens + OutputTokens;

    public static Usage operator +(Usage a, Usage b) =>
        new(a.InputTokens + b.InputTokens, a.OutputTokens + b.OutputTokens, a.Cost + b.Cost);
}
