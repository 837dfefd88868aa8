using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Proposers;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.Tests.Proposers;

public class ModelMixTests
{
    [Fact]
    public async Task Steps_are_shared_by_weight_and_a_repair_goes_to_the_same_model()
    {
        using var server = new ModelServer("patch");
        ModelChoice[] choices =
        [
            new() { Name = "offline", Weight = 3 },
            new() { Name = "ollama/m", BaseUrl = server.BaseUrl },
            new() { Name = "openai/unused", BaseUrl = server.BaseUrl, Weight = 0 },
        ];
        var mix = ModelMix.Create(new() { Mix = choices }, new Named("offline"), "", _ => { });
        Assert.Equal("75% offline, 25% ollama/m", mix.Label);

        var first = await Models(runSeed: 1, attempt: 0);
        Assert.InRange(first.Count(model => model == "ollama/m"), 32, 68); // 50, give or take three deviations
        Assert.Equal(first, await Models(runSeed: 1, attempt: 1));
        Assert.NotEqual(first, await Models(runSeed: 2, attempt: 0));

        async Task<List<string>> Models(int runSeed, int attempt)
        {
            List<string> models = [];
            for (var step = 1; step <= 200; step++)
            {
                Repair[] repairs = [.. Enumerable.Repeat(new Repair("a", "b"), attempt)];
                var request = new ProposalRequest(step, "s", "u", repairs, "", [], step + 1000 * attempt, runSeed);
                models.Add((await mix.ProposeAsync(request, default)).Model);
            }
            return models;
        }
    }

    sealed record Named(string Label) : IProposer
    {
        public Task<Reply> ProposeAsync(ProposalRequest request, CancellationToken cancellation) =>
            Task.FromResult(new Reply("", Label));
    }
}
