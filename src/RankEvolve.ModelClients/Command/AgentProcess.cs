using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace RankEvolve.ModelClients.Command;

/// <summary>One run of a command, in an empty folder. Disposing kills it and its children, and removes that.</summary>
sealed class AgentProcess : IDisposable
{
    public const int LongestOutput = 1 << 20;

    const int KillSignal = 9;

    // A process group also holds the children whose parent has ended, which a walk of the tree cannot find.
    static readonly string? GroupStarter = OperatingSystem.IsLinux() ? AgentCommand.Find("setsid") : null;

    // A child that got away may hold the pipes open for good.
    static readonly TimeSpan LastOutput = TimeSpan.FromSeconds(5);

    readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("rankevolve-command-");
    readonly StringBuilder output = new();
    readonly StringBuilder errors = new();
    Process? process;

    public string Output => Text(output);

    /// <summary>The end of its error output.</summary>
    public string Errors => Text(errors);

    /// <returns>Its exit status.</returns>
    public async Task<int> RunAsync(AgentCommand command, string input, CancellationToken cancellation)
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var start = new ProcessStartInfo(
            GroupStarter ?? command.Program,
            GroupStarter is null ? command.Arguments : command.Arguments.Prepend(command.Program))
        {
            WorkingDirectory = folder.FullName,
            Environment = { ["PWD"] = folder.FullName },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = utf8,
            StandardOutputEncoding = utf8,
            StandardErrorEncoding = utf8,
        };
        process = Process.Start(start)!;
        var pipes = Task.WhenAll(
            ReadAsync(process.StandardOutput, output, whenFull: Kill),
            ReadAsync(process.StandardError, errors, whenFull: () => errors.Remove(0, LongestOutput / 2)),
            WriteAsync(process.StandardInput, input));
        try
        {
            await process.WaitForExitAsync(cancellation);
            return process.ExitCode;
        }
        finally
        {
            Kill();

            // A program need not read all of its input, so a broken pipe is no fault.
            await pipes.WaitAsync(LastOutput, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Dispose()
    {
        process?.Dispose();
        try
        {
            folder.Delete(recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // What the program left locked is not worth the reply.
        }
    }

    static string Text(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }

    static async Task WriteAsync(StreamWriter pipe, string text)
    {
        await using (pipe)
            await pipe.WriteAsync(text);
    }

    static async Task ReadAsync(StreamReader pipe, StringBuilder text, Action whenFull)
    {
        var buffer = new char[1 << 14];
        while (text.Length <= LongestOutput && await pipe.ReadAsync(buffer) is > 0 and var count)
        {
            lock (text)
            {
                if (text.Append(buffer, 0, count).Length > LongestOutput)
                    whenFull();
            }
        }
    }

    void Kill()
    {
        process!.Kill(entireProcessTree: true);
        if (GroupStarter is not null)
            _ = Signal(-process.Id, KillSignal);
    }

    [DllImport("libc", EntryPoint = "kill")]
    static extern int Signal(int processOrGroup, int signal);
}
