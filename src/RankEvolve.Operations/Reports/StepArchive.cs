using System.IO.Compression;
using System.Text.Json;
using RankEvolve.Evolution.Prompts;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Operations.Reports;

/// <summary>
/// Every step's prompt, replies and code, in compressed chunks that the page inflates when a step is opened.
/// Finished steps never change, so a run's later reports reuse the full chunks of its earlier ones.
/// </summary>
sealed class StepArchive
{
    public const int StepsPerChunk = 100;

    readonly List<string> full = [];

    /// <summary>Gzipped JSON in Base64, in the order of the snapshot's steps.</summary>
    public List<string> Chunks(RunSnapshot run)
    {
        List<string> chunks =
            [.. full, .. run.Steps.Chunk(StepsPerChunk).Skip(full.Count).Select(steps => Pack(run, steps))];
        full.AddRange(chunks[full.Count..(run.Steps.Count / StepsPerChunk)]);
        return chunks;
    }

    // Prompts repeat each other's lines from further back than gzip can see, so a text is a list of line numbers.
    static string Pack(RunSnapshot run, Trial[] steps)
    {
        var lines = new OrderedDictionary<string, int>();
        var packed = Array.ConvertAll(steps, step => Passages(run, step)
            .Where(passage => passage.Text is not null)
            .Select(passage => new { passage.Kind, passage.Title, Lines = Numbers(passage.Text!) })
            .ToList());

        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.SmallestSize))
            JsonSerializer.Serialize(gzip, new { Lines = lines.Keys, Steps = packed }, JsonSerializerOptions.Web);
        return Convert.ToBase64String(bytes.ToArray());

        int[] Numbers(string text) =>
            Array.ConvertAll(text.Split('\n'), line => lines.TryAdd(line, lines.Count) ? lines.Count - 1 : lines[line]);
    }

    static IEnumerable<(string Kind, string Title, string? Text)> Passages(RunSnapshot run, Trial step)
    {
        var detail = step.Detail.Length > 0 ? step.Detail : null;
        yield return step.Outcome == Outcome.Failed ? ("failure", "Failure", detail) : ("note", "Note", detail);
        if (step.HasCode && run.ParentOf(step)?.Code is { } before)
            yield return ("diff", "Change from its parent", CodeDiff.Between(before, step.Code, 2));
        foreach (var (i, (reply, complaint)) in run.Store.Calls.Replies(step.Step).Index())
        {
            var spent = reply.InputTokens > 0 ? $", {reply.InputTokens:N0} + {reply.OutputTokens:N0} tokens" : "";
            yield return ("reply", $"{(i == 0 ? "Reply" : $"Repair {i}")} from {reply.Model}{spent}", reply.Text);
            yield return ("failure", "Sent back for repair", complaint);
        }
        var prompt = run.Store.Calls.Prompt(step.Step);
        yield return ("prompt", "Prompt", prompt?.User);
        yield return ("prompt", "System message", prompt?.System);
        yield return ("code", "Program", step.HasCode ? step.Code : null);
    }
}
