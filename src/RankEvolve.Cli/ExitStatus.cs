using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Cli;

static class ExitStatus
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    /// <summary>Whether the message says it all, so that a stack trace would only be noise.</summary>
    public static bool IsExpectedFailure(Exception error) => error
        is IOException
        or UnauthorizedAccessException
        or InvalidDataException
        or RankerFailedException
        or ProposerUnavailableException;
}
