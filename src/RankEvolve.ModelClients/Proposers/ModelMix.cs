using System.Security.Cryptography;
using MathNet.Numerics.Distributions;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Chat;
using RankEvolve.ModelClients.Command;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Proposers;

/// <summary>Gives each step, with its repairs, to one proposer drawn by weight, or by a bandit.</summary>
sealed class ModelMix : IProposer
{
    readonly (IProposer Proposer, double Share, string Name)[] members;
    readonly bool isBandit;

    ModelMix((IProposer, double, string)[] members, bool isBandit) =>
        (this.members, this.isBandit) = (members, isBandit);

    public string Label => string.Join(", ", members.Select(m => $"{m.Share * 100:0.#}% {m.Proposer.Label}"))
        + (isBandit ? ", at first" : "");

    /// <summary>The proposer that the settings describe. It calls and writes nothing until it is asked.</summary>
    /// <exception cref="Evaluation.InputException">A model is unknown, or its key or command is missing.</exception>
    public static IProposer Create(
        ModelSettings settings, IProposer offline, string runFolder, Action<string> notice, ApiKeys? keys = null,
        AgentCommand? command = null)
    {
        keys ??= ApiKeys.OfThisProcess;
        var choices = settings.Mix.Where(choice => choice.Weight > 0).ToList();
        var total = choices.Sum(choice => choice.Weight);
        return choices is [var only]
            ? Member(only)
            : new ModelMix(
                [.. choices.Select(choice => (Member(choice), choice.Weight / total, choice.Name))], settings.Bandit);

        IProposer Member(ModelChoice choice) => ModelName.Parse(choice.Name).Provider switch
        {
            Provider.Offline => offline,
            Provider.Exchange => new ExchangeProposer(Path.Combine(runFolder, "exchange"), keys, notice),
            Provider.Command => new CommandProposer(command ?? throw AgentCommand.Missing(), choice, settings, keys),
            _ => new ChatProposer(choice, settings, keys, notice),
        };
    }

    public Task<Reply> ProposeAsync(ProposalRequest request, CancellationToken cancellation)
    {
        // Hashed, because generators with neighbouring seeds start with related numbers.
        var hash = SHA256.HashData(BitConverter.GetBytes((long)request.RunSeed << 32 | (uint)request.Step));
        if (isBandit)
            return Thompson(request, new Random(BitConverter.ToInt32(hash))).ProposeAsync(request, cancellation);
        var draw = BitConverter.ToUInt32(hash) / (uint.MaxValue + 1.0);
        foreach (var (proposer, share, _) in members[..^1])
        {
            if ((draw -= share) < 0)
                return proposer.ProposeAsync(request, cancellation);
        }
        return members[^1].Proposer.ProposeAsync(request, cancellation);
    }

    /// <summary>Draws each model's chance of a better child from what it has shown. Weights are the prior.</summary>
    IProposer Thompson(ProposalRequest request, Random random) => members.MaxBy(member =>
    {
        var (wins, tries) = request.Records.GetValueOrDefault(member.Name);
        return Beta.Sample(random, member.Share * members.Length + wins, 1 + tries - wins);
    }).Proposer;
}
