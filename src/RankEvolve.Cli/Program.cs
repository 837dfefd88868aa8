using System.CommandLine;
using System.Runtime.InteropServices;
using RankEvolve.Cli;
using RankEvolve.Cli.CommandLine;
using RankEvolve.Evaluation;

if (args is [Completion.Request, .. var before, ['=', .. var current]])
{
    foreach (var word in Completion.Suggest(CommandTree.Build(), before, current))
        Console.WriteLine(word);
    return ExitStatus.Done;
}

using var interrupt = new CancellationTokenSource();
using var onControlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);

var parsed = CommandTree.Parse(args is [] ? ["--help"] : args is ["help", .. var topic] ? [.. topic, "--help"] : args);
var invocation =
    new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
try
{
    return UsageError.In(parsed) is { } mistake
        ? throw new InputException(mistake)
        : await parsed.InvokeAsync(invocation, interrupt.Token);
}
catch (OperationCanceledException) when (interrupt.IsCancellationRequested)
{
    return ExitStatus.Interrupted;
}
catch (InputException error)
{
    Terminal.Error(error.Message);
    return ExitStatus.BadInput;
}
catch (Exception error) when (ExitStatus.IsExpectedFailure(error))
{
    Terminal.Error(error.Message);
    return ExitStatus.Failed;
}

// The first signal asks the command to stop; a second one ends the process.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}
