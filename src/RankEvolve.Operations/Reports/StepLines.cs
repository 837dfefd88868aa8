using System.Text.Json;
using System.Text.Json.Serialization;

namespace RankEvolve.Operations.Reports;

/// <summary>Steps as JSON Lines, for a notebook.</summary>
static class StepLines
{
    /// <summary>What every line starts with.</summary>
    public const string Signature = "{\"format_version\":";

    const int FormatVersion = 1;

    static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    public static string Of(IEnumerable<RunSnapshot> runs) => string.Concat(
        from run in runs
        from step in run.Steps
        select JsonSerializer.Serialize(
            new
            {
                FormatVersion,
                Run = run.Name,
                step.Step,
                step.Island,
                step.Parent,
                step.Outcome,
                step.Fitness,
                step.Merit,
                step.Measurement?.Quality,
                step.Measurement?.QueryMs,
                step.Size,
                step.Measurement?.Datasets,
                step.Idea,
                step.Detail,
                step.Code,
                Prompt = run.Store.Prompt(step.Step)?.User,
                Replies = run.Store.Replies(step.Step).Select(one => new
                {
                    one.Reply.Model,
                    one.Reply.Text,
                    one.Reply.InputTokens,
                    one.Reply.OutputTokens,
                    one.Reply.Cost,
                    one.Complaint,
                }),
            },
            Json) + "\n");
}
