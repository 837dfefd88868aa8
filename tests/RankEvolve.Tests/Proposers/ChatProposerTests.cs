using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Proposers;
using RankEvolve.ModelClients.Settings;

using static RankEvolve.Tests.ModelAnswer;

namespace RankEvolve.Tests.Proposers;

public class ChatProposerTests : ChatTests
{
    public static TheoryData<string> Models => ["openai/m", "anthropic/m", "ollama/m"];

    [Theory]
    [InlineData("openai/m")]
    [InlineData("anthropic/m")]
    public async Task A_reply_comes_with_its_tokens_and_cost(string model)
    {
        using var server = new ModelServer(Reply("patch", input: 1000, output: 100, cached: 400));
        Assert.Equal(
            new Reply("patch", model, 1000, 100, (600 * 2 + 400 * 0.5 + 100 * 10) / 1e6), await Ask(server, model));

        var call = Assert.Single(server.Calls);
        Assert.Equal(call.IsAnthropic ? "/v1/messages" : "/v1/chat/completions", call.Path);
        Assert.Equal(["max_tokens", "messages", "model"], call.Body.Select(p => p.Key).Except(["system"]).Order());
        Assert.Equal(("m", "the rules", Key), ((string)call.Body["model"], call.System, call.Key));
        Assert.Equal(25_000, (int)call.Body["max_tokens"]);
        Assert.Empty(Notices);
    }

    [Fact]
    public async Task Anthropic_is_asked_to_cache_the_system_part_and_the_write_is_paid_for()
    {
        var plain = Reply("patch", input: 100, output: 0);
        using var server = new ModelServer(new ModelAnswer(200,
            call => plain.Body(call).Replace("\"usage\":{", "\"usage\":{\"cache_creation_input_tokens\":800,")));
        var reply = await Ask(server, "anthropic/m");
        Assert.Equal("ephemeral", (string)server.Calls[0].Body["system"][0]["cache_control"]["type"]);
        Assert.Equal((900, (100 + 800 * 1.25) * 2 / 1e6), (reply.InputTokens, reply.Cost));
    }

    [Theory, MemberData(nameof(Models))]
    public async Task Reasoning_effort_is_sent(string model)
    {
        using var server = new ModelServer("patch");
        await Ask(server, model, Hasty with { ReasoningEffort = "high" });
        var body = server.Calls[0].Body;
        Assert.Equal("high", (string)(body["reasoning_effort"] ?? body["think"] ?? body["output_config"]["effort"]));
    }

    [Theory, MemberData(nameof(Models))]
    public async Task A_temperature_is_sent_or_its_absence_announced(string model)
    {
        using var server = new ModelServer("patch");
        await Ask(server, model, Hasty with { Temperature = 0.5 });
        var sent = server.Calls[0].Body["options"] ?? server.Calls[0].Body;
        Assert.Equal(model == "anthropic/m" ? (null, 1) : (0.5, 0), ((double?)sent["temperature"], Notices.Count));
    }

    [Theory, MemberData(nameof(Models))]
    public async Task A_repair_continues_the_conversation(string model)
    {
        using var server = new ModelServer("patch");
        await Connect(server, model)
            .ProposeAsync(Request with { Repairs = [new("", "empty"), new("b", "wrong")] }, default);
        Assert.Equal(["the programs", "(no reply)", "empty", "b", "wrong"], server.Calls[0].Turns);
    }

    [Theory, MemberData(nameof(Models))]
    public async Task Passing_faults_are_retried_and_only_the_reply_is_counted(string model)
    {
        using var server = new ModelServer(
            Error(429, "Rate limit reached", "rate_limit_error"), Error(500, "Oops"), Error(529, "Overloaded"),
            Error(408, "Slow"), new(502, _ => "<html>Bad gateway</html>"), new(200, _ => "{\"id\":"),
            Error(200, "Upstream failed"), "patch");
        var reply = await Ask(server, model);
        Assert.Equal(("patch", 1000, 8, 7), (reply.Text, reply.InputTokens, server.Calls.Count, Notices.Count));
    }

    [Theory]
    [InlineData("openai/m", "retry-after-ms", "300")]
    [InlineData("anthropic/m", "Retry-After", "0.3")]
    public async Task The_wait_is_the_one_that_the_server_asks_for(string model, string header, string value)
    {
        using var server = new ModelServer(Error(429, "Slow down", headers: (header, value)), "patch");
        await Ask(server, model);
        Assert.EndsWith("Step 7 tries again in 0.3 s.", Assert.Single(Notices));
    }

    [Theory]
    [InlineData("3600")]
    [InlineData("Fri, 31 Dec 2100 23:59:59 GMT")]
    public async Task A_wait_longer_than_the_allowed_outage_stops_the_run(string wait)
    {
        using var server = new ModelServer(Error(429, "Come back tomorrow", headers: ("Retry-After", wait)));
        Assert.Contains("model.outage_seconds", await Stop(server, "openai/m"));
        Assert.Single(server.Calls);
    }

    [Theory, MemberData(nameof(Models))]
    public async Task A_long_outage_stops_the_run(string model)
    {
        using var server = new ModelServer(Error(503, "Down"));
        Assert.Contains(
            "answered 503 (Down). The outage", await Stop(server, model, Hasty with { OutageSeconds = 0.2 }));
    }

    [Theory]
    [InlineData("openai/m", 401, "invalid_api_key", $"Incorrect API key provided: {Key}", "Check OPENAI_API_KEY")]
    [InlineData("anthropic/m", 401, "authentication_error", "invalid x-api-key", "Check ANTHROPIC_API_KEY")]
    [InlineData("ollama/m", 401, "api_error", "unauthorized", "access rules")]
    [InlineData("openai/m", 404, "model_not_found", "The model `m` does not exist", "Check the model's name")]
    [InlineData("anthropic/m", 404, "not_found_error", "model: m", "Check the model's name")]
    [InlineData("ollama/m", 404, "api_error", "model 'm' not found", "ollama pull m")]
    [InlineData("openai/m", 429, "insufficient_quota", "You exceeded your current quota", "out of credit")]
    [InlineData("anthropic/m", 400, "invalid_request_error", "Your credit balance is too low", "out of credit")]
    [InlineData("openai/m", 400, "invalid_value", "messages[1] is too large", "too large")]
    [InlineData("anthropic/m", 409, "error", "Conflict", "refused again")]
    public async Task A_lasting_fault_stops_the_run_after_one_call(
        string model, int status, string code, string message, string advice)
    {
        using var server = new ModelServer(Error(status, message, code));
        var error = await Stop(server, model);
        Assert.Contains(advice, error);
        Assert.DoesNotContain(Key, error);
        Assert.Single(server.Calls);
    }

    [Theory]
    [InlineData("openai/m", "temperature", "Unsupported value: 'temperature' does not support 0.85 with this model.")]
    [InlineData("openai/m", "reasoning_effort", "Unrecognized request argument supplied: reasoning_effort")]
    [InlineData("openai/m", "temperature", "`temperature` is deprecated for this model.")]
    [InlineData("anthropic/m", "thinking", "adaptive thinking is not supported on this model")]
    [InlineData("ollama/m", "think", "\"m\" does not support thinking")]
    public async Task An_unsupported_parameter_is_dropped_with_one_notice(
        string model, string parameter, string message)
    {
        using var server = new ModelServer(
            call => call.Body.ContainsKey(parameter) ? Error(400, message) : Reply("patch"));
        var proposer = Connect(
            server, model, Hasty with { ReasoningEffort = "low", Temperature = model == "anthropic/m" ? null : 1 });
        var replies = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => proposer.ProposeAsync(Request, default)));
        Assert.All(replies, reply => Assert.Equal("patch", reply.Text));
        Assert.Contains("left out", Assert.Single(Notices));

        var before = server.Calls.Count;
        await proposer.ProposeAsync(Request, default);
        Assert.Equal(before + 1, server.Calls.Count);
    }

    [Fact]
    public async Task The_token_limit_takes_the_name_that_the_server_wants()
    {
        using var server = new ModelServer(
            Error(400, "Unsupported parameter: 'max_tokens' is not supported. Use 'max_completion_tokens' instead."),
            "patch");
        await Ask(server, "openai/m");
        Assert.Equal(
            (25_000, null), ((int)server.Calls[1].Body["max_completion_tokens"], server.Calls[1].Body["max_tokens"]));
    }

    [Fact]
    public async Task A_parameter_that_is_refused_when_absent_stops_the_run()
    {
        using var server = new ModelServer(Error(400, "temperature is not supported"));
        await Stop(server, "openai/m", Hasty with { Temperature = 1 });
        Assert.Equal(2, server.Calls.Count);
    }

    [Theory, MemberData(nameof(Models))]
    public async Task A_hang_is_given_up_and_the_call_made_again(string model)
    {
        using var server = new ModelServer(Hang, "patch");
        Assert.Equal("patch", (await Ask(server, model, Hasty with { TimeoutSeconds = 3 })).Text);
        Assert.Contains("no reply in 3 s", Notices.First());
    }

    [Fact]
    public async Task Three_hangs_stop_the_run()
    {
        using var server = new ModelServer(Hang);
        Assert.Contains("3 times", await Stop(server, "openai/m", Hasty with { TimeoutSeconds = 0.05 }));
    }

    [Theory, MemberData(nameof(Models))]
    public async Task Cancelling_a_call_is_not_a_fault(string model)
    {
        using var interrupt = new CancellationTokenSource();
        using var server = new ModelServer(_ =>
        {
            interrupt.Cancel();
            return Hang;
        });
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Connect(server, model).ProposeAsync(Request, interrupt.Token));
        Assert.Empty(Notices);
    }

    [Theory, MemberData(nameof(Models))]
    public async Task Empty_and_cut_off_replies_are_returned_as_such_and_paid_for(string model)
    {
        using var server = new ModelServer("", Reply("half a pa", cutOff: true));
        Assert.Equal(new Reply("", model, 1000, 100, 0.003), await Ask(server, model));
        Assert.Equal(new Reply("half a pa", model, 1000, 100, 0.003, CutOff: true), await Ask(server, model));
    }

    [Fact]
    public async Task A_filtered_prompt_costs_its_step_and_not_the_run()
    {
        using var server = new ModelServer(Error(400, "Your prompt was flagged", "invalid_prompt"));
        Assert.Equal(new Reply("", "openai/m"), await Ask(server, "openai/m"));
    }

    [Fact]
    public async Task A_sparse_answer_from_a_keyless_server_is_understood()
    {
        using var server = new ModelServer(new ModelAnswer(200, _ =>
            """{"choices":[{"message":{"content":"<think>draft</think>\npatch"},"finish_reason":"eos"}]}"""));
        var reply = await Connect(server, "openai/org/m", key: null).ProposeAsync(Request, default);
        Assert.Equal(("patch", 5, "org/m"), (reply.Text, reply.InputTokens, (string)server.Calls[0].Body["model"]));
        Assert.Contains("estimated", Assert.Single(Notices));
    }

    [Fact]
    public async Task A_server_that_never_made_sense_is_given_up_quickly()
    {
        using var server = new ModelServer(new ModelAnswer(200, _ => "<html>Welcome</html>"));
        Assert.Contains("--base-url", await Stop(server, "openai/m"));
        Assert.Equal(3, server.Calls.Count);
    }

    [Fact]
    public async Task A_redirect_is_not_followed()
    {
        using var elsewhere = new ModelServer("patch");
        using var server = new ModelServer(Error(307, "Moved", headers: ("Location", elsewhere.BaseUrl + "/messages")));
        Assert.Contains("answered 307", await Stop(server, "anthropic/m"));
        Assert.Empty(elsewhere.Calls);
    }

    [Theory, MemberData(nameof(Models))]
    public async Task A_key_that_a_server_repeats_is_blanked_out(string model)
    {
        using var server = new ModelServer(Error(500, $"{Key} or sk-abc*****xyz\u001b"), $"use {Key}");
        Assert.Equal("use [key]", (await Ask(server, model)).Text);
        Assert.Contains("([key] or [key])", Assert.Single(Notices));
    }

    [Theory]
    [InlineData("openai/m", "", "OPENAI_API_KEY is not set")]
    [InlineData("anthropic/m", " ", "ANTHROPIC_API_KEY is not set")]
    [InlineData("openai/m", "two\nlines", "OPENAI_API_KEY holds a space")]
    public void A_missing_key_is_found_before_any_call(string model, string key, string expected)
    {
        var settings = new ModelSettings { Mix = [new() { Name = model }] };
        var error = Assert.Throws<InputException>(
            () => ModelMix.Create(settings, null, "", Notices.Enqueue, new(_ => key)));
        Assert.Contains(expected, error.Message);
    }
}
