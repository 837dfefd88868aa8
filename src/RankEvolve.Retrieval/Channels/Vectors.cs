using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>The documents' embeddings. Where the dataset has none, every cosine is 0 and every list is empty.</summary>
public sealed class Vectors
{
    readonly VectorIndex? index;
    readonly SharedCosines? shared;

    /// <param name="index">Null if there are none.</param>
    /// <param name="isShared">Whether the same queries will come again, so that their cosines are kept.</param>
    internal Vectors(VectorIndex? index, bool isShared)
    {
        this.index = index;
        shared = isShared && index is not null ? new SharedCosines(index) : null;
    }

    /// <summary>Whether the corpus has no vectors.</summary>
    public bool IsEmpty => index is null;

    internal static Vectors None { get; } = new(null, isShared: false);

    internal VectorIndex? Index => index;

    /// <summary>The query's cosines. They are computed once for all rankers, so reading them is cheap.</summary>
    public Cosines Cosines(Query query)
    {
        if (index is null || query.Unit is not { } unit)
            return RankEvolve.Cosines.Empty;
        var hidden = query.Evidence.Excluded;
        return shared?.Of(unit, hidden) ?? (query.Cosines ??= new Cosines(index, unit, hidden, isShared: false));
    }

    /// <summary>
    /// The cosines of a mixed vector: the query's plus Score times each document's, as in Rocchio feedback. Its Nearest
    /// and Max search the corpus anew, which costs as much as a whole lexical query.
    /// </summary>
    public Cosines Mix(Query query, ScoredDoc[] docs)
    {
        if (index is null)
            return RankEvolve.Cosines.Empty;
        float[] sum = query.Unit is { } unit ? [.. unit] : new float[index.Rows.Width];
        foreach (var (doc, weight) in docs)
        {
            var row = index.Rows[doc];
            for (var i = 0; i < sum.Length; i++)
                sum[i] += weight * row[i];
        }
        return UnitVector.IsZero(sum)
            ? RankEvolve.Cosines.Empty
            : new Cosines(index, UnitVector.Of(sum), query.Evidence.Excluded, isShared: false);
    }

    /// <summary>The cosine of two documents.</summary>
    public float Cosine(int doc, int other) => index is null ? 0 : Dots.Of(index.Rows[doc], index.Rows[other]);

    /// <summary>
    /// The document's 10 nearest, nearest first, and then those that have it among theirs. Scores are cosines with the
    /// corpus's mean vector taken off. A document with many close ones is a hub, which is near too many queries.
    /// </summary>
    public ImmutableArray<ScoredDoc> Neighbours(int doc) => index is null ? [] : index.Neighbours(doc);
}
