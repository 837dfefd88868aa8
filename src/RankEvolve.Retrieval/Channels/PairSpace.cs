using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Pairs of nearby tokens. A pair's postings come from looking around each occurrence of its rarer member.
/// </summary>
sealed class PairSpace(TokenSpace members, PairRule rule)
    : TermSpace(members.Origin.Then($"pairs {rule.Window} {rule.Ordered}"), members.DocumentCount)
{
    // Past this many, a term's neighbours would crowd everything else out of memory.
    const int MostNeighbours = 1 << 24;

    // Up to here all terms are located in one pass. Beyond, each pair is sought in the documents that have both terms.
    const int MostLocatedAtOnce = 1 << 24;

    readonly BoundedCache<ushort[]> neighbours = new(members.Origin.Budget, 2 * members.SmallKeys);

    public TokenSpace Members => members;

    public PairRule Rule => rule;

    public override string Text(long key) => $"{members.Text((int)key)} {members.Text(key >> 32)}";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override PostingList BuildPostings(long key)
    {
        var (first, second) = ((int)key, (int)(key >> 32));
        var fromFirst = members.Term(first, 1).Cf <= members.Term(second, 1).Cf;
        var (rare, other) = fromFirst ? (first, second) : (second, first);
        var either = !rule.Ordered && first != second;
        var before = either || !fromFirst ? rule.Window : 0;
        var after = either || fromFirst ? rule.Window : 0;

        var isLocated = members.Lengths.Total <= MostLocatedAtOnce;
        var occurrences = isLocated ? members.Occurrences(rare) : members.OccurrencesWith(rare, other);
        var width = before + after;
        var hasFew = (long)occurrences.Length * width <= MostNeighbours;
        var near = isLocated && hasFew ? Neighbours(rare, before, after) : null;
        var postings = new PostingWriter();
        for (var next = 0; next < occurrences.Length; next++)
        {
            var ahead = near is null ? 0 : near.AsSpan(next * width).IndexOf((ushort)other);
            if (ahead < 0)
                break;
            next += ahead / width;
            var (doc, position) = occurrences[next];
            var tokens = members.Tokens(doc);
            var (from, last) = (Math.Max(position - before, 0), Math.Min(position + after, tokens.Length - 1));
            foreach (var border in members.Borders(doc))
                (from, last) = border <= position ? (Math.Max(from, border), last) : (from, Math.Min(last, border - 1));
            postings.Add(doc, tokens[from..(last + 1)].Count(other) - (first == second ? 1 : 0));
        }
        return postings.Finish();
    }

    /// <summary>
    /// The low bits of the tokens around each occurrence of a term, end to end. One sweep of them finds the few places
    /// where another term may be near, which saves a visit to each document for every pair that the term is in.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    ushort[] Neighbours(int term, int before, int after)
    {
        // Under one rule, a term has at most two kinds of surroundings.
        var key = new CacheKey(2L * term + (before > 0 ? 1 : 0));
        if (neighbours.Find(key) is { } known)
            return known;
        var occurrences = members.Occurrences(term);
        var near = GC.AllocateUninitializedArray<ushort>(occurrences.Length * (before + after));
        var (next, lastDoc) = (0, -1);
        ReadOnlySpan<int> tokens = [];
        foreach (var (doc, position) in occurrences)
        {
            if (doc != lastDoc)
                tokens = members.Tokens(lastDoc = doc);
            for (var i = position - before; i <= position + after; i++)
            {
                if (i != position)
                    near[next++] = (uint)i < tokens.Length ? (ushort)tokens[i] : ushort.MaxValue;
            }
        }
        return neighbours.Add(key, near, 2L * near.Length);
    }

    protected override int[] MeasureDocuments() =>
        [.. members.Lengths.ByDocument.Select((length, doc) => rule.Count(length, members.Borders(doc)))];
}
