using System.ComponentModel;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Chat;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Command;

/// <summary>A program, such as a coding agent, that reads the prompt on its input and prints the reply.</summary>
sealed class CommandProposer(AgentCommand command, ModelChoice choice, ModelSettings settings, ApiKeys keys) : IProposer
{
    const int LongestQuote = 2000;

    public string Label => choice.Name;

    public async Task<Reply> ProposeAsync(ProposalRequest request, CancellationToken cancellation)
    {
        // An agent's habit is to edit files, and its folder has none.
        var prompt = keys.Redact(request.Transcript())
            + "\n\nThere are no files to read or edit. Give your whole reply as the text of your final message.\n";
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromSeconds(settings.TimeoutSeconds));
        using var process = new AgentProcess();
        int status;
        try
        {
            status = await process.RunAsync(command, prompt, limit.Token);
        }
        catch (Win32Exception error)
        {
            throw Stop($"could not be started. {error.Message}", process);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            await request.OnTimeout(new(choice, WillRetry: false));
            throw Stop($"gave no reply in {settings.TimeoutSeconds} s and was killed. Check that it runs without "
                + "asking anything, or raise model.timeout_seconds.", process);
        }

        var text = process.Output;
        if (text.Length > AgentProcess.LongestOutput)
            throw Stop("printed more than a million characters and was killed. It must print only its reply.", process);
        if (status != 0)
        {
            // Ctrl-C may have reached the program first.
            cancellation.ThrowIfCancellationRequested();
            throw Stop($"failed with status {status}.", process);
        }
        var (input, output) = (Prompt.LikelyTokens(prompt), Prompt.LikelyTokens(text));
        return new Reply(
            keys.Redact(ReplyReader.WithoutThinking(text)), Label, input, output, choice.Cost(input, output));
    }

    ProposerUnavailableException Stop(string trouble, AgentProcess process)
    {
        // Some agents report a fault on standard output.
        var said = keys.Redact(string.IsNullOrWhiteSpace(process.Errors) ? process.Output : process.Errors).Trim();
        said = said.Length > LongestQuote ? "…" + said[^LongestQuote..] : said;
        return new($"The command {Path.GetFileName(command.Program)} {trouble}"
            + (said == "" ? "" : $" It said:\n{said}"));
    }
}
