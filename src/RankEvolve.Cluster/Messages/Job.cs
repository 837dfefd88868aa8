using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Cluster.Messages;

/// <summary>One ranker on one slice of a dataset's queries. It names its inputs by their hashes.</summary>
sealed record Job(
    long Id, string Code, string Dataset, string Corpus, string Queries, Slice Slice, int Depth, WorkerLimits Limits)
{
    /// <summary>The judged queries to learn from, if there are any.</summary>
    public string? Learned { get; init; }

    /// <summary>The documents' vectors, if they have any.</summary>
    public string? Vectors { get; init; }
}

/// <summary>A run of neighbouring queries.</summary>
readonly record struct Slice(int Start, int Count);
