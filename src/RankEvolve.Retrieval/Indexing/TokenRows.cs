namespace RankEvolve;

/// <summary>Rows of term numbers: each document's tokens in order, or each word's features.</summary>
/// <param name="Starts">How many tokens come before each row's, and then their total.</param>
abstract record TokenRows(ReadOnlyMemory<int> Starts)
{
    public int Count => Starts.Length - 1;

    public int TokenCount => Starts.Span[^1];

    public abstract ReadOnlySpan<int> this[int row] { get; }

    /// <summary>All rows in one array, which may have to be made.</summary>
    public abstract TokenStream Whole();

    public int[] Lengths()
    {
        var starts = Starts.Span;
        var lengths = new int[Count];
        for (var row = 0; row < lengths.Length; row++)
            lengths[row] = starts[row + 1] - starts[row];
        return lengths;
    }
}
