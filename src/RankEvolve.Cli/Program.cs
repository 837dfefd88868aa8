using System.CommandLine;
using System.Runtime.InteropServices;
using RankEvolve.Cli;
using RankEvolve.Evaluation;

using var interrupt = new CancellationTokenSource();
using var onControlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);

var parsed = CommandTree.Build().Parse(args);
var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
try
{
    var status = await parsed.InvokeAsync(invocation, interrupt.Token);
    return parsed.Errors.Count > 0 && status != 0 ? ExitStatus.BadInput : status;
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
