using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.Tests.Proposers;

public sealed class OllamaTests(RealOllama ollama) : ChatTests, IClassFixture<RealOllama>
{
    static readonly ModelSettings Brief = Hasty with { MaxTokens = 8, Temperature = 0.5 };

    // The second is longer than its estimate allows for, since this model takes a token for each byte.
    [Theory]
    [InlineData(1000, "")]
    [InlineData(9000, "/v1")]
    public async Task A_prompt_beyond_the_servers_own_context_is_read_whole(int length, string path)
    {
        var reply = await Connect(ollama.Url + path, "ollama/noise", Brief).ProposeAsync(Sized(length), default);

        Assert.InRange(reply.InputTokens, length, length + 30);
        Assert.Equal((8, true), (reply.OutputTokens, reply.CutOff));
        Assert.Matches("^[a-z]{8}$", reply.Text);
        Assert.Empty(Notices);
    }

    [Fact]
    public async Task A_prompt_beyond_what_the_model_can_read_stops_the_run() =>
        Assert.Contains("do not fit the context", await StopAsync(Connect(ollama.Url, "ollama/noise", Brief), 40_000));

    [Fact]
    public async Task Through_openais_api_a_prompt_that_was_cut_stops_the_run()
    {
        var proposer = Connect(ollama.Url + "/v1", "openai/noise", Brief);

        await proposer.ProposeAsync(Sized(100), default);
        Assert.Contains("may cut a long prompt", Assert.Single(Notices));
        Assert.Contains("read 512 tokens", await StopAsync(proposer, 5000));
        Assert.Contains("Ollama cut it", await StopAsync(proposer, 600));
    }

    [Fact]
    public async Task A_model_that_cannot_think_is_no_longer_asked_to()
    {
        var proposer = Connect(ollama.Url, "ollama/noise", Brief with { ReasoningEffort = "low" });

        Assert.Equal(8, (await proposer.ProposeAsync(Request, default)).OutputTokens);
        Assert.Contains("reasoning_effort", Assert.Single(Notices));
    }

    [Fact]
    public async Task A_model_that_is_not_there_is_named_with_the_way_to_get_it() =>
        Assert.Contains("ollama pull absent", await StopAsync(Connect(ollama.Url, "ollama/absent", Brief), 10));

    static ProposalRequest Sized(int length) => Request with { User = new string('a', length) };

    static async Task<string> StopAsync(IProposer proposer, int length) =>
        (await Assert.ThrowsAsync<ProposerUnavailableException>(() => proposer.ProposeAsync(Sized(length), default)))
        .Message;
}
