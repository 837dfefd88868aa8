using System.Text.Json;
using RankEvolve.Evolution.Settings;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Proposers;

using static RankEvolve.Tests.ModelAnswer;

namespace RankEvolve.Tests.Proposers;

/// <summary>Where servers depart from plain chat completions.</summary>
public class DialectTests : ChatTests
{
    const string Response = """
        {"id": "resp_1", "object": "response", "created_at": 1, "model": "m", "status": "completed", "error": null,
         "output": [
           {"type": "reasoning", "id": "rs_1", "summary": [{"type": "summary_text", "text": "draft"}]},
           {"type": "message", "id": "msg_1", "role": "assistant", "status": "completed",
            "content": [{"type": "output_text", "text": "patch", "annotations": []}]}],
         "usage": {"input_tokens": 1000, "input_tokens_details": {"cached_tokens": 400}, "output_tokens": 100,
                   "output_tokens_details": {"reasoning_tokens": 60}, "total_tokens": 1100}}
        """;

    [Fact]
    public async Task A_model_that_only_the_responses_api_offers_is_called_there_from_then_on()
    {
        using var server = new ModelServer(call => call.Path == "/v1/responses"
            ? Raw(Response)
            : Error(404, "This model is only supported in v1/responses and not in v1/chat/completions."));
        var proposer = Connect(server, "openai/m", Hasty with { ReasoningEffort = "minimal" });

        await proposer.ProposeAsync(Request, default);
        var reply = await proposer.ProposeAsync(Request, default);

        Assert.Equal(new Reply("patch", "openai/m", 1000, 100, (600 * 2 + 400 * 0.5 + 100 * 10) / 1e6), reply);
        Assert.Equal((3, 1), (server.Calls.Count, Notices.Count));
        var body = server.Calls[2].Body;
        Assert.Equal(
            (25_000, "minimal", false),
            ((int)body["max_output_tokens"], (string)body["reasoning"]["effort"], (bool)body["store"]));
        Assert.Matches("the rules.*the programs", body["input"].ToJsonString());
    }

    [Fact]
    public async Task An_incomplete_response_is_cut_off()
    {
        using var server = new ModelServer(Raw(Response.Replace(
            "\"completed\", \"error\": null",
            "\"incomplete\", \"incomplete_details\": {\"reason\": \"max_output_tokens\"}")));

        Assert.True((await Connect(server.BaseUrl + "/responses", "openai/m").ProposeAsync(Request, default)).CutOff);
        Assert.Equal("/v1/responses", Assert.Single(server.Calls).Path);
    }

    [Fact]
    public async Task A_model_that_cannot_write_as_much_as_the_default_gets_a_shorter_limit_and_a_set_one_stands()
    {
        using var server = new ModelServer(call => (int)call.Body["max_tokens"] > 16_384
            ? Error(400, "max_tokens is too large. This model supports at most 16384 completion tokens.")
            : Reply("patch"));

        Assert.Equal("patch", (await Ask(server, "openai/m")).Text);
        Assert.Contains("model.max_tokens is 8192", Assert.Single(Notices));
        Assert.Contains("at most 16384", await Stop(server, "openai/m", Hasty with { MaxTokens = 20_000 }));
    }

    [Fact]
    public async Task Thinking_that_is_counted_only_in_the_total_is_paid_for()
    {
        using var server = new ModelServer(Raw("""
            {"choices": [{"message": {"content": "patch"}, "finish_reason": "stop"}],
             "usage": {"prompt_tokens": 1000, "completion_tokens": 100, "total_tokens": 4000}}
            """));

        Assert.Equal(new Reply("patch", "openai/m", 1000, 3000, 0.032), await Ask(server, "openai/m"));
    }

    [Theory]
    [InlineData("\"a draft\\n</think>\\n\\npatch\"", "patch")]
    [InlineData("\"<think>a draft that never ends\"", "")]
    [InlineData("\"Drop `</think>` from queries\"", "Drop `</think>` from queries")]
    [InlineData("""
        [{"type": "thinking", "thinking": [{"type": "text", "text": "draft"}]}, {"type": "text", "text": "patch"}]
        """, "patch")]
    public async Task Reasoning_is_left_out_of_the_reply(string content, string expected)
    {
        using var server = new ModelServer(Raw($$"""{"choices": [{"message": {"content": {{content}} } }]}"""));

        Assert.Equal(expected, (await Ask(server, "openai/m")).Text);
    }

    [Theory]
    [InlineData("\"error\": {\"code\": 502, \"message\": \"Provider disconnected\"}", "Provider disconnected")]
    [InlineData("\"finish_reason\": \"insufficient_system_resource\"", "insufficient_system_resource")]
    public async Task A_fault_inside_a_choice_is_retried(string fault, string quoted)
    {
        using var server =
            new ModelServer(Raw($$"""{"choices": [{"message": {"content": "half"}, {{fault}} }]}"""), "patch");

        Assert.Equal("patch", (await Ask(server, "openai/m")).Text);
        Assert.Contains(quoted, Assert.Single(Notices));
    }

    [Theory]
    [InlineData(500, "the request exceeds the available context size, try increasing it", "do not fit the context")]
    [InlineData(429, "Request too large for m on tokens per min (TPM): Limit 30000, Requested 34000.", "No wait")]
    [InlineData(429, "Quota exceeded for metric: generate_content_free_tier_requests, limit: 0, model: m", "no quota")]
    public async Task An_error_that_looks_passing_and_is_not_stops_at_once(int status, string message, string advice)
    {
        // Gemini wraps its error in a list.
        var body = JsonSerializer.Serialize(new { error = new { code = status, message } });
        using var server = new ModelServer(Raw(message.StartsWith('Q') ? $"[{body}]" : body, status));

        var error = await Stop(server, "openai/m");

        Assert.Contains(message, error);
        Assert.Contains(advice, error);
        Assert.Single(server.Calls);
    }

    [Fact]
    public async Task A_quota_above_zero_is_waited_for()
    {
        using var server = new ModelServer(Error(429, "Quota exceeded for metric: requests, limit: 0.5"), "patch");

        Assert.Equal("patch", (await Ask(server, "openai/m")).Text);
    }

    [Fact]
    public async Task A_configuration_may_give_azures_address_and_minimal_effort()
    {
        using var folder = new TempFolder();
        using var server = new ModelServer("patch");
        var model = ConfigFile.Load(folder.Write("run.yaml", $"""
            model:
              name: openai/m
              base_url: {server.BaseUrl}/deployments/d/chat/completions?api-version=2024-10-21
              reasoning_effort: minimal
            """), Assert.Fail).Model;

        await ModelMix.Create(model, null, "", Assert.Fail, new(_ => Key)).ProposeAsync(Request, default);

        var call = Assert.Single(server.Calls);
        Assert.Equal("/v1/deployments/d/chat/completions?api-version=2024-10-21", call.Path + call.Query);
        Assert.Equal((Key, "minimal"), (call.Headers["api-key"], (string)call.Body["reasoning_effort"]));
    }

    [Theory]
    [InlineData(404, "404 page not found")]
    [InlineData(200, "{\"choices\": []}")]
    public async Task Ollama_behind_a_gateway_that_hides_its_api_is_called_through_openais(int status, string body)
    {
        using var server = new ModelServer(call => call.IsOllama ? Raw(body, status) : Reply("patch"));

        Assert.Equal("patch", (await Ask(server, "ollama/m")).Text);
        Assert.Equal(["/api/chat", "/v1/chat/completions"], server.Calls.Select(call => call.Path));
        Assert.DoesNotContain(Key, server.Calls.Select(call => call.Key));
    }

    [Fact]
    public async Task The_wait_in_ollamas_queue_does_not_count_against_a_call()
    {
        // Twelve answers, one at a time, take longer than the limit, and each takes an eighth of it.
        using var turn = new SemaphoreSlim(1);
        using var server = new ModelServer(async _ =>
        {
            await turn.WaitAsync();
            await Task.Delay(1000);
            turn.Release();
            return Reply("patch");
        });
        var proposer = Connect(server, "ollama/m", Hasty with { TimeoutSeconds = 8 });

        await Task.WhenAll(Enumerable.Range(0, 12).Select(_ => proposer.ProposeAsync(Request, default)));

        Assert.Equal((12, 0), (server.Calls.Count, Notices.Count));
    }
}
