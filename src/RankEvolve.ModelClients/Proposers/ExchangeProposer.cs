using System.Text.RegularExpressions;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.ModelClients.Proposers;

/// <summary>
/// Writes each prompt to a file and waits for a reply file beside it. The files are its only state, so a restart
/// picks up where it left off.
/// </summary>
sealed partial class ExchangeProposer(string folder, ApiKeys keys, Action<string> notice) : IProposer
{
    // A pause in writing cannot be told from the end of it, so a reply says where it ends.
    public const string LastLine = "END OF REPLY";

    static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);
    const int PollsBeforeReminder = 20;

    public string Label => "exchange";

    public async Task<Reply> ProposeAsync(ProposalRequest request, CancellationToken cancellation)
    {
        var name = request.Repairs.Count == 0 ? $"{request.Step:D4}" : $"{request.Step:D4}-{request.Repairs.Count + 1}";
        var replyPath = Path.Combine(folder, $"{name}.reply.md");
        Publish(Path.Combine(folder, $"{name}.prompt.md"), keys.Redact(Prompt(request)));
        if (!File.Exists(replyPath))
            notice($"Waiting for {replyPath}, the reply to {name}.prompt.md. Its last line must be {LastLine}.");

        for (var unfinishedPolls = 0; ; await Task.Delay(Poll, cancellation))
        {
            if (TryRead(replyPath) is not { } text)
                continue;
            if (Ending().Match(text) is { Success: true } ending)
                return new Reply(keys.Redact(text[..ending.Index]), Label);
            if (++unfinishedPolls == PollsBeforeReminder)
                notice($"{replyPath} is not read until its last line is {LastLine}. Add that line to finish it.");
        }
    }

    static string Prompt(ProposalRequest request) =>
        $"{request.Transcript()}\n\nEnd your reply with a line that says only: {LastLine}\n";

    /// <summary>Writes under another name first, so that whoever watches the folder sees whole prompts only.</summary>
    static void Publish(string path, string prompt)
    {
        try
        {
            if (TryRead(path) != prompt)
                WholeFile.Write(path, prompt);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ProposerUnavailableException($"{path} cannot be written: {error.Message}", error);
        }
    }

    static string? TryRead(string path)
    {
        try
        {
            if (!File.Exists(path))
                return null;
            using var reader = new StreamReader(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            return reader.ReadToEnd();
        }
        catch (IOException)
        {
            return null; // locked or being replaced by its writer
        }
        catch (UnauthorizedAccessException error)
        {
            throw new ProposerUnavailableException($"{path} cannot be read. Give this user access to it.", error);
        }
    }

    // Chat windows add emphasis, a full stop or a closing fence.
    [GeneratedRegex($@"^[ \t*_`#]*{LastLine}[\s*_`.]*\z", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Ending();
}
