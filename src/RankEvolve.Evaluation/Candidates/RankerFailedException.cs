namespace RankEvolve.Evaluation;

/// <summary>A ranker that did not compile, was refused, threw, or passed a limit. The message says which.</summary>
public sealed class RankerFailedException : Exception
{
    internal RankerFailedException(FailureKind kind, string message)
        : base(message) => Kind = kind;

    internal FailureKind Kind { get; }
}

enum FailureKind
{
    Compile,
    Refused,
    Threw,
    Timeout,
    Memory,
    Crashed,
}
