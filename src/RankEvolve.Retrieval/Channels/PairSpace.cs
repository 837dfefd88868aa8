using System.Numerics;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Which tokens make a pair. A pair's key has its first member in the low half and its second in the high.
/// </summary>
sealed record PairRule(int Window, bool Ordered)
{
    public int Window { get; } = Window is >= 1 and <= 64
        ? Window
        : throw new ArgumentOutOfRangeException(nameof(Window), Window, "A window of pairs is from 1 to 64 tokens.");

    /// <summary>Writes the key of every pair of known tokens, and returns how many there are.</summary>
    public int Keys(ReadOnlySpan<int> tokens, ReadOnlySpan<int> borders, Span<long> keys)
    {
        var (count, start) = (0, 0);
        foreach (var border in borders)
            (count, start) = (count + Keys(tokens[start..border], keys[count..]), border);
        return count + Keys(tokens[start..], keys[count..]);
    }

    /// <summary>How many pairs a document of this length has.</summary>
    public int Count(int length, ReadOnlySpan<int> borders)
    {
        var (count, start) = (0, 0);
        foreach (var border in borders)
            (count, start) = (count + Count(border - start), border);
        return count + Count(length - start);
    }

    int Count(int length)
    {
        var reach = Math.Min(Window, length);
        return reach * length - reach * (reach + 1) / 2;
    }

    int Keys(ReadOnlySpan<int> tokens, Span<long> keys)
    {
        var count = 0;
        for (var i = 0; i < tokens.Length; i++)
        {
            for (var j = i + 1; j <= Math.Min(i + Window, tokens.Length - 1); j++)
            {
                var inOrder = Ordered || tokens[i] < tokens[j];
                var (first, second) = inOrder ? (tokens[i], tokens[j]) : (tokens[j], tokens[i]);
                if (first >= 0 && second >= 0)
                    keys[count++] = ((long)second << 32) | (uint)first;
            }
        }
        return count;
    }
}

/// <summary>
/// Pairs of nearby tokens. A pair's postings come from looking around each occurrence of its rarer member.
/// </summary>
sealed class PairSpace(MemoryBudget budget, TokenSpace members, PairRule rule)
    : TermSpace(budget, members.DocumentCount)
{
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

        // Going through the stream saves a virtual call for each occurrence, which is most of the work.
        var starts = members.Stream is null ? default : members.Stream.Starts.Span;
        var all = members.Stream is null ? default : members.Stream.Tokens.Span;
        var postings = new PostingWriter();
        foreach (var (doc, position) in members.Occurrences(rare))
        {
            if (!starts.IsEmpty && !MayHold(all, starts[doc] + position - before, before + 1 + after, other))
                continue;
            var tokens = starts.IsEmpty ? members.Tokens(doc) : all[starts[doc]..starts[doc + 1]];
            var (from, last) = (Math.Max(position - before, 0), Math.Min(position + after, tokens.Length - 1));
            foreach (var border in members.Borders(doc))
                (from, last) = border <= position ? (Math.Max(from, border), last) : (from, Math.Min(last, border - 1));
            var count = first == second ? -1 : 0;
            for (var i = from; i <= last; i++)
                count += tokens[i] == other ? 1 : 0;
            if (count > 0)
                postings.Add(doc, count);
        }
        return postings.Finish();
    }

    /// <summary>
    /// False only if the token is not among those from start. It looks at whole vectors and past documents' borders.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool MayHold(ReadOnlySpan<int> all, int start, int length, int token)
    {
        if (start < 0 || all.Length - start < length + Vector<int>.Count)
            return true;
        var found = Vector<int>.Zero;
        for (var i = 0; i < length; i += Vector<int>.Count)
            found |= Vector.Equals(new Vector<int>(all[(start + i)..]), new Vector<int>(token));
        return found != Vector<int>.Zero;
    }

    protected override int[] MeasureDocuments() =>
        [.. members.Lengths.ByDocument.Select((length, doc) => rule.Count(length, members.Borders(doc)))];
}
