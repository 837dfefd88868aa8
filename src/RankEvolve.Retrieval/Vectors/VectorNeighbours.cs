using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>
/// Links each document to its nearest others. The collection's mean vector is taken off first, since what all
/// documents share says nothing of any two.
/// </summary>
static class VectorNeighbours
{
    /// <summary>How many neighbours a document chooses.</summary>
    public const int Own = 10;

    // They are chosen from this many that are nearest with the mean left on, so that one index serves both ends.
    const int Candidates = 40;

    const int Breadth = 100, DocumentsAtOnce = 64;

    /// <summary><see cref="Own"/> entries a document. One with too few neighbours is filled up with zeros.</summary>
    public static ScoredDoc[] Find(VectorRows rows, ApproximateSearch? graph, int threads, Action<double> progress)
    {
        var meanSquared = Dots.Of(rows.Mean, rows.Mean);
        var alongMean = new float[rows.Count];
        for (var doc = 0; doc < alongMean.Length; doc++)
            alongMean[doc] = Dots.Of(rows[doc], rows.Mean);

        var table = new ScoredDoc[(long)rows.Count * Own];
        Threads.OverRanges(threads, rows.Count, DocumentsAtOnce, (from, to) =>
        {
            for (var doc = from; doc < to; doc++)
                Choose(doc).CopyTo(table, doc * Own);
            progress((double)to / rows.Count);
        });
        return table;

        ScoredDoc[] Choose(int doc)
        {
            if (UnitVector.IsZero(rows[doc]))
                return [];
            var candidates = graph?.Nearest(rows[doc], Candidates, [doc], Breadth)
                ?? ExactSearch.Nearest(rows, rows[doc], Candidates, [doc]);
            var best = new NearestDocs(Own);
            foreach (var (other, cosine) in candidates)
            {
                var centred = cosine - alongMean[doc] - alongMean[other] + meanSquared;
                if (centred > 0 && !UnitVector.IsZero(rows[other]))
                    best.Offer(other, MathF.Min(1, centred / (CentredLength(doc) * CentredLength(other))));
            }
            return best.ToArray();
        }

        float CentredLength(int doc) => MathF.Sqrt(MathF.Max(1 - 2 * alongMean[doc] + meanSquared, 1e-6f));
    }

    /// <summary>Each document's own neighbours, and after them the documents that chose it.</summary>
    public static ImmutableArray<ScoredDoc>[] BothWays(ReadOnlySpan<ScoredDoc> table)
    {
        var links = new List<ScoredDoc>[table.Length / Own];
        for (var doc = 0; doc < links.Length; doc++)
            links[doc] = [.. OwnOf(table, doc)];
        for (var doc = 0; doc < links.Length; doc++)
        {
            foreach (var (other, cosine) in OwnOf(table, doc))
            {
                if (!Contains(OwnOf(table, other), doc))
                    links[other].Add(new ScoredDoc(doc, cosine));
            }
        }
        return Array.ConvertAll(links, row => ImmutableCollectionsMarshal.AsImmutableArray(row.ToArray()));
    }

    static ReadOnlySpan<ScoredDoc> OwnOf(ReadOnlySpan<ScoredDoc> table, int doc) =>
        table.Slice(doc * Own, Own).TrimEnd(default(ScoredDoc));

    static bool Contains(ReadOnlySpan<ScoredDoc> row, int doc)
    {
        foreach (var entry in row)
        {
            if (entry.Doc == doc)
                return true;
        }
        return false;
    }
}
