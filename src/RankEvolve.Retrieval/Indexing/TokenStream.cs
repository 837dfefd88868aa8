using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Rows that lie end to end in one array.</summary>
sealed record TokenStream(ReadOnlyMemory<int> Starts, ReadOnlyMemory<int> Tokens) : TokenRows(Starts)
{
    const int RowsAtOnce = 256;

    public long Bytes => 4L * Starts.Length + 4L * Tokens.Length;

    public override ReadOnlySpan<int> this[int row]
    {
        get
        {
            var starts = Starts.Span;
            return Tokens.Span[starts[row]..starts[row + 1]];
        }
    }

    /// <summary>Where each row starts, given the rows' lengths, and then where the last one ends.</summary>
    public static int[] StartsOf(ReadOnlySpan<int> lengths)
    {
        var starts = new int[lengths.Length + 1];
        var total = 0L;
        for (var row = 0; row < lengths.Length; row++)
        {
            total += lengths[row];
            starts[row + 1] = (int)total;
        }
        return total <= Array.MaxLength
            ? starts
            : throw new InvalidDataException("One index holds at most 2.1 billion tokens. Split the corpus.");
    }

    public override TokenStream Whole() => this;

    /// <summary>
    /// How long each row would be if every token were replaced by its row of <paramref name="mapping"/>.
    /// </summary>
    public int[] ExpandedLengths(TokenStream mapping, int threads)
    {
        var lengths = new int[Count];
        var sizes = mapping.Lengths();
        Threads.OverRanges(
            threads, Count, RowsAtOnce, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (from, to) =>
        {
            for (var row = from; row < to; row++)
            {
                var length = 0;
                foreach (var token in this[row])
                    length += sizes[token];
                lengths[row] = length;
            }
        });
        return lengths;
    }

    /// <summary>Replaces every token by its row of <paramref name="mapping"/>.</summary>
    public TokenStream Expand(TokenStream mapping, int threads)
    {
        var starts = StartsOf(ExpandedLengths(mapping, threads));
        var tokens = GC.AllocateUninitializedArray<int>(starts[^1]);
        Threads.OverRanges(
            threads, Count, RowsAtOnce, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (from, to) =>
        {
            var mapStarts = mapping.Starts.Span;
            var mapTokens = mapping.Tokens.Span;
            var next = starts[from];
            foreach (var token in Tokens.Span[Starts.Span[from]..Starts.Span[to]])
            {
                for (var i = mapStarts[token]; i < mapStarts[token + 1]; i++)
                    tokens[next++] = mapTokens[i];
            }
        });
        return new TokenStream(starts, tokens);
    }
}
