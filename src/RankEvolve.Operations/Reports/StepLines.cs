using System.Text.Json;
using System.Text.Json.Serialization;
using RankEvolve.Evolution.Trials;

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
        let scored = step as Scored
        select JsonSerializer.Serialize(
            new
            {
                FormatVersion,
                Run = run.Name,
                step.Step,
                step.Island,
                step.Parent,
                step.Outcome,
                scored?.Fitness,
                scored?.Merit,
                scored?.Measurement.Quality,
                scored?.Measurement.QueryMs,
                step.Size,
                scored?.Measurement.Datasets,
                step.Idea,
                step.Detail,
                Code = step.HasCode ? step.Code : null,
                Prompt = run.Store.Calls.Prompt(step.Step)?.User,
                Replies = run.Store.Calls.Replies(step.Step).Select(one => new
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
