using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>Another system's scores for the query. It lists some documents, or none if it was not given.</summary>
public sealed class Signal
{
    /// <param name="hits">Best first, and each document once.</param>
    internal Signal(ScoredDoc[] hits) => Hits = ImmutableCollectionsMarshal.AsImmutableArray(hits);

    /// <summary>Its documents, best first. Scores have that system's scale, and may be negative.</summary>
    public ImmutableArray<ScoredDoc> Hits { get; }

    /// <summary>The best score, or 0 if there are no hits.</summary>
    public float Max => Hits.IsEmpty ? 0 : Hits[0].Score;

    /// <summary>The last hit's score, or 0.</summary>
    public float Min => Hits.IsEmpty ? 0 : Hits[^1].Score;

    /// <summary>A signal that was not given, which is not the same as a system that found nothing.</summary>
    internal static Signal Absent { get; } = new([]);

    Dictionary<int, int> Places => field ??= Hits.Index().ToDictionary(hit => hit.Item.Doc, hit => hit.Index);

    /// <summary>A document's score, or null if it is not listed.</summary>
    public float? this[int doc] => Places.TryGetValue(doc, out var place) ? Hits[place].Score : null;

    /// <summary>A document's rank from 1, or null if it is not listed.</summary>
    public int? Rank(int doc) => Places.TryGetValue(doc, out var place) ? place + 1 : null;
}
