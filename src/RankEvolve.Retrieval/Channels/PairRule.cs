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
