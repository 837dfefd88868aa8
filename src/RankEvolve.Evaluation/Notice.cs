namespace RankEvolve.Evaluation;

enum NoticeKind
{
    /// <summary>Something odd in a dataset, which all rankers meet alike.</summary>
    Data,

    /// <summary>Where a winner's parts come from.</summary>
    Origin,

    /// <summary>The search saw a sample of a corpus. The verdict is on all of it.</summary>
    Sampled,

    /// <summary>What a run learned from, and how it checked that.</summary>
    Learning,

    /// <summary>Nothing shows whether what was learned carries over to later queries.</summary>
    UncheckedLearning,

    /// <summary>Some of what learning gains may come from passing over the judged documents.</summary>
    Elimination,

    /// <summary>A ranker reads evidence that it was not given.</summary>
    MissingEvidence,

    /// <summary>A run file has fewer hits than the metrics read.</summary>
    ShallowRun,

    /// <summary>A run file has no hits for some queries.</summary>
    MissingQueries,

    /// <summary>A run file ranks documents that the corpus lacks.</summary>
    UnknownDocuments,

    /// <summary>Held-out queries repeat seen ones, and are left out.</summary>
    RepeatedQueries,

    /// <summary>A built-in ranker failed, and so could not be a start.</summary>
    DroppedStart,

    /// <summary>Some of the winner was fitted to the data that judges it.</summary>
    FittedToHeldOut,

    /// <summary>One ranker's top hits are less often judged than the other's.</summary>
    UnjudgedHits,

    /// <summary>Little of the search's gain is left on the held-out queries.</summary>
    TrainingOnly,

    /// <summary>A ranker failed on a held-out dataset.</summary>
    FailedDataset,

    /// <summary>The held-out queries have judged more than one winner.</summary>
    RepeatedLooks,

    /// <summary>The winner is slower than the run allows.</summary>
    OverLatencyLimit,

    /// <summary>An earlier release gave the verdict, by a weaker test.</summary>
    EarlierRelease,
}

/// <summary>What a user should know about a result. It stays with the result, wherever that is shown.</summary>
sealed record Notice(NoticeKind Kind, string Text)
{
    /// <summary>Whether it bears on how far a verdict can be trusted, and so is part of that verdict.</summary>
    public bool IsCaveat => Kind is not (NoticeKind.Data or NoticeKind.Origin or NoticeKind.Sampled);
}
