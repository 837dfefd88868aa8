using System.Security.Cryptography;
using RankEvolve.Evolution.Proposers.Chat;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Proposers;

/// <summary>Gives each step, with its repairs, to one proposer drawn by weight.</summary>
sealed class ModelMix : IProposer
{
    readonly (IProposer Proposer, double Share)[] members;

    ModelMix((IProposer Proposer, double Share)[] members) => this.members = members;

    public string Label => string.Join(", ", members.Select(m => $"{m.Share * 100:0.#}% {m.Proposer.Label}"));

    /// <summary>The proposer that the settings describe. It calls and writes nothing until it is asked.</summary>
    /// <exception cref="Evaluation.InputException">A model is unknown, or its key is missing.</exception>
    public static IProposer Create(
        ModelSettings settings, IProposer offline, string runFolder, Action<string> notice, ApiKeys? keys = null)
    {
        keys ??= new ApiKeys(Environment.GetEnvironmentVariable);
        var choices = settings.Mix.Where(choice => choice.Weight > 0).ToList();
        var total = choices.Sum(choice => choice.Weight);
        return choices is [var only]
            ? Member(only)
            : new ModelMix([.. choices.Select(choice => (Member(choice), choice.Weight / total))]);

        IProposer Member(ModelChoice choice) => ModelName.Parse(choice.Name).Provider switch
        {
            Provider.Offline => offline,
            Provider.Exchange => new ExchangeProposer(Path.Combine(runFolder, "exchange"), keys, notice),
            _ => new ChatProposer(choice, settings, keys, notice),
        };
    }

    public Task<Reply> ProposeAsync(ProposalRequest request, CancellationToken cancellation)
    {
        // Hashed, because generators with neighbouring seeds start with related numbers.
        var hash = SHA256.HashData(BitConverter.GetBytes((long)request.RunSeed << 32 | (uint)request.Step));
        var draw = BitConverter.ToUInt32(hash) / (uint.MaxValue + 1.0);
        foreach (var (proposer, share) in members[..^1])
        {
            if ((draw -= share) < 0)
                return proposer.ProposeAsync(request, cancellation);
        }
        return members[^1].Proposer.ProposeAsync(request, cancellation);
    }
}
