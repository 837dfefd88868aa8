using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Finds exactly the documents that a scan of the floats would, while reading little more than their bytes.
/// </summary>
/// <remarks>
/// Let the query be q = q' + f and a document x = x' + e, where q' and x' are the rounded forms. Then
/// q·x = q'·x' + f·x' + q·e. Both vectors have length 1, so by Cauchy and Schwarz the last two terms are at most
/// |f| (1 + |e|) + |e|. Only a document that could reach the best so far with that much more has its floats read.
/// </remarks>
static class ExactSearch
{
    // More than floats can lose in a dot product of unit vectors: 2^-24 for each of 16,384 / 32 additions in a lane.
    const float Slack = 1e-4f;

    const int RowsAtOnce = 256;

    /// <param name="rows">The documents.</param>
    /// <param name="query">A unit vector.</param>
    /// <param name="count">How many to find.</param>
    /// <param name="hidden">Documents to leave out, in ascending order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ScoredDoc[] Nearest(VectorRows rows, ReadOnlySpan<float> query, int count, ReadOnlySpan<int> hidden)
    {
        var codes = new short[query.Length];
        var (queryStep, queryError) = Rounding.ToShorts(query, codes);
        var best = new NearestDocs(Math.Min(count, rows.Count));
        Span<int> buffer = stackalloc int[RowsAtOnce];
        for (var first = 0; first < rows.Count; first += RowsAtOnce)
        {
            var dots = buffer[..Math.Min(RowsAtOnce, rows.Count - first)];
            var roundings = rows.Roundings(first, dots.Length);
            Dots.OfCodes(codes, rows.Codes(first, dots.Length), dots, Dots.Widths[0]);
            for (var i = 0; i < dots.Length; i++)
            {
                var (step, error) = roundings[i];
                var most = dots[i] * step * queryStep + queryError * (1 + error) + error + Slack;
                if (most >= best.Floor && hidden.BinarySearch(first + i) < 0)
                    best.Offer(first + i, Dots.Of(query, rows[first + i]));
            }
        }
        return best.ToArray();
    }
}
