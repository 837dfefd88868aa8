using RankEvolve.Data.Formats;

namespace RankEvolve.Evaluation;

/// <summary>A file or setting that cannot be used. The message names the place, the cause and the way out.</summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The kind of file that a dataset does not have, if that is the trouble.</summary>
    internal FileKind? Lacks { get; init; }

    /// <summary>The ways in which a configuration could settle it.</summary>
    internal IReadOnlyList<Remedy> Remedies { get; init; } = [];
}
