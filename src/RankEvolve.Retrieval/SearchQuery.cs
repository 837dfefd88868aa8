using System.Collections.ObjectModel;

namespace RankEvolve;

/// <summary>A query with more than its text.</summary>
/// <param name="Text">Plain text; it has no operators.</param>
public sealed record SearchQuery(string Text)
{
    /// <summary>From the model that made the documents' vectors. Empty if there is none.</summary>
    public ReadOnlyMemory<float> Vector { get; init; }

    /// <summary>Other systems' hits for this query, by the signal's name. Unknown documents are left out.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<Hit>> Signals { get; init; } =
        ReadOnlyDictionary<string, IReadOnlyList<Hit>>.Empty;

    /// <exception cref="ArgumentException">The vector does not fit, or a score is not finite.</exception>
    internal QueryEvidence EvidenceFor(SearchIndex index)
    {
        var vectors = index.Vectors.Index;
        if (!Vector.IsEmpty && Vector.Length != vectors?.Dimensions)
        {
            throw new ArgumentException($"The query's vector has {Vector.Length} dimensions, and the documents have "
                + $"{(vectors is null ? "no vectors" : vectors.Dimensions)}.");
        }
        if (!Vector.IsEmpty && UnitVector.IsZero(UnitVector.Of(Vector.Span)))
            throw new ArgumentException("The query's vector is all zeros.");
        return new QueryEvidence
        {
            Vector = Vector.ToArray(),
            Signals = Signals.ToDictionary(signal => signal.Key, signal => ByNumber(signal.Key, signal.Value, index)),
        };
    }

    /// <summary>In the order of a run file: by score, and then by id, both descending.</summary>
    static ScoredDoc[] ByNumber(string name, IReadOnlyList<Hit> hits, SearchIndex index)
    {
        if (hits.Any(hit => hit.Id is null || !float.IsFinite(hit.Score)))
            throw new ArgumentException($"Each hit of the signal \"{name}\" needs an id and a finite score.");
        return
        [
            .. hits.Select(hit => new ScoredDoc(index.Find(hit.Id), hit.Score))
                .Where(hit => hit.Doc >= 0)
                .OrderByDescending(hit => hit.Score)
                .ThenByDescending(hit => index.Data.TiePlaces.Span[hit.Doc])
                .DistinctBy(hit => hit.Doc),
        ];
    }
}
