using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>
/// What gets one figure: the mean of its parts' means. Only collections like CQADupStack have several.
/// </summary>
sealed record Dataset(string Name, string Suite, double Weight, IReadOnlyList<TestCollection> Parts);

/// <summary>A corpus with its judged queries.</summary>
/// <remarks><see cref="CorpusHash"/> covers the documents, the analyzer and the index format.</remarks>
sealed record TestCollection(
    string Name, SearchIndex Index, string IndexPath, string CorpusHash, IReadOnlyList<JudgedQuery> Queries)
{
    /// <summary>
    /// Covers the documents' bytes and the analyzer's name. Runs store it, so no release may compute it in another way.
    /// </summary>
    public string ContentHash { get; init; } = "";

    /// <summary>Each enumeration reads the source again, and gives a repeated id each time that it occurs.</summary>
    public IEnumerable<Document> Documents { get; init; } = [];

    /// <summary>What its files held, and how they were read.</summary>
    public CollectionSource? Source { get; init; }

    /// <summary>
    /// The judged queries on the same corpus that rankers may learn from. They may include <see cref="Queries"/>, since
    /// a query never sees its own group. Slices of a collection should share one list, by which work is cached.
    /// </summary>
    public IReadOnlyList<JudgedQuery> Learned { get; init; } = [];

    /// <summary>The documents' vectors, if they have any. The queries then have theirs.</summary>
    public StoredVectors? Vectors { get; init; }

    /// <summary>The hash of each signal's run file, by the signal's name.</summary>
    public IReadOnlyDictionary<string, string> Signals { get; init; } = new Dictionary<string, string>();

    /// <summary>If there is one, rankers see only these documents. Their hits are numbered as in the whole.</summary>
    public CorpusSample? Sample { get; init; }

    /// <summary>How many documents a ranker sees.</summary>
    public int RankedCount => (Sample?.Corpus.Index ?? Index).Count;

    /// <summary>The texts of queries that nobody judged.</summary>
    public IReadOnlyList<string> Traffic { get; init; } = [];

    /// <summary>Changes with anything that could change a figure.</summary>
    public string Fingerprint => Digest.Of(
    [
        ContentHash,
        .. Queries.Select(query => query.Fingerprint),
        .. Vectors is null ? [] : new[] { Vectors.Fingerprint },
        .. Signals.Select(signal => $"{signal.Key}={signal.Value}").Order(StringComparer.Ordinal),
    ]);
}
