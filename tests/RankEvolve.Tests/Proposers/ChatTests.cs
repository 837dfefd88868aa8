using System.Collections.Concurrent;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Proposers;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.Tests.Proposers;

/// <summary>What the tests of model servers share: a request, a key, prices, and the notices that were given.</summary>
public abstract class ChatTests
{
    private protected const string Key = "secret-key-0123456789";

    private protected static ProposalRequest Request { get; } = new(7, "the rules", "the programs", [], "", [], 1);

    private protected static ModelSettings Hasty { get; } = new() { RetrySeconds = 0.001, Temperature = null };

    private protected ConcurrentQueue<string> Notices { get; } = [];

    private protected IProposer Connect(string url, string model, ModelSettings settings = null, string key = Key) =>
        ModelMix.Create(
            (settings ?? Hasty) with
            {
                BaseUrl = url,
                Mix = [new() { Name = model, InputPrice = 2, CachedInputPrice = 0.5, OutputPrice = 10 }],
            },
            offline: null, runFolder: "", Notices.Enqueue, new ApiKeys(_ => key));

    private protected IProposer Connect(
        ModelServer server, string model, ModelSettings settings = null, string key = Key) =>
        Connect(server.BaseUrl, model, settings, key);

    private protected Task<Reply> Ask(ModelServer server, string model, ModelSettings settings = null) =>
        Connect(server, model, settings).ProposeAsync(Request, default);

    private protected async Task<string> Stop(ModelServer server, string model, ModelSettings settings = null) =>
        (await Assert.ThrowsAsync<ProposerUnavailableException>(() => Ask(server, model, settings))).ToString();
}
