using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Cluster.Messages;

/// <summary>One ranker on one slice of a dataset's queries. It names corpus and queries by their hashes.</summary>
sealed record Job(
    long Id, string Code, string Dataset, string Corpus, string Queries, Slice Slice, int Depth, WorkerLimits Limits);

/// <summary>A run of neighbouring queries.</summary>
readonly record struct Slice(int Start, int Count);
