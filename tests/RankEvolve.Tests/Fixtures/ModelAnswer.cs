using System.Text.Json;

namespace RankEvolve.Tests;

/// <summary>A reply or a fault, in the form of whichever provider was called. A string is a plain reply.</summary>
sealed record ModelAnswer(int Status, Func<ModelCall, string> Body, params (string Name, string Value)[] Headers)
{
    public static readonly ModelAnswer Hang = new(0, _ => "");

    public static implicit operator ModelAnswer(string text) => Reply(text);

    public static ModelAnswer Raw(string body, int status = 200) => new(status, _ => body);

    public static ModelAnswer Reply(
        string text, bool cutOff = false, int input = 1000, int output = 100, int cached = 0) =>
        new(200, call => JsonSerializer.Serialize<object>(call switch
        {
            { IsAnthropic: true } => new
            {
                id = "msg_1",
                type = "message",
                role = "assistant",
                model = (string)call.Body["model"],
                content = text == "" ? [] : new[] { new { type = "text", text } },
                stop_reason = cutOff ? "max_tokens" : "end_turn",
                usage = new { input_tokens = input - cached, cache_read_input_tokens = cached, output_tokens = output },
            },
            { IsOllama: true } => new
            {
                message = new { role = "assistant", content = text },
                done_reason = cutOff ? "length" : "stop",
                prompt_eval_count = input,
                eval_count = output,
            },
            _ => new
            {
                id = "chatcmpl-1",
                @object = "chat.completion",
                created = 1,
                model = (string)call.Body["model"],
                choices = new[]
                {
                    new
                    {
                        index = 0,
                        message = new { role = "assistant", content = text == "" ? null : text },
                        finish_reason = cutOff ? "length" : "stop",
                    },
                },
                usage = new
                {
                    prompt_tokens = input,
                    completion_tokens = output,
                    total_tokens = input + output,
                    prompt_tokens_details = new { cached_tokens = cached },
                },
            },
        }));

    public static ModelAnswer Error(
        int status, string message, string code = "error", params (string, string)[] headers) =>
        new(status, call => JsonSerializer.Serialize<object>(call switch
        {
            { IsAnthropic: true } => new { type = "error", error = new { type = code, message } },
            { IsOllama: true } => new { error = message },
            _ => new { error = new { message, type = code, code } },
        }), headers);
}
