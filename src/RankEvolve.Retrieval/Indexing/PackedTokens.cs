using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Documents as they are saved: surface forms, each in as few bits as number them all. Words are not saved, but read
/// through the forms. A small corpus is unpacked whole on first use, and a large one a document at a time.
/// </summary>
sealed record PackedTokens : TokenRows
{
    const int MostKeptUnpacked = 1 << 25;

    readonly ReadOnlyMemory<int> formStarts;
    readonly ReadOnlyMemory<ulong> bits;
    readonly int width;
    readonly TokenStream? formWords;

    // The word of each form that has exactly one, else -1. It saves a look-up, and most of the branches.
    readonly Lazy<int[]>? onlyWords;
    readonly Lazy<TokenStream>? kept;

    /// <summary>The surface forms.</summary>
    public PackedTokens(ReadOnlyMemory<int> starts, ReadOnlyMemory<ulong> bits, int formCount)
        : base(starts)
    {
        (formStarts, this.bits, width) = (starts, bits, BitWriter.WidthOf(formCount));
        kept = TokenCount <= MostKeptUnpacked ? new(Unpack) : null;
    }

    /// <summary>The words of those forms.</summary>
    public PackedTokens(ReadOnlyMemory<int> starts, PackedTokens forms, TokenStream formWords)
        : this(starts, forms.bits, formWords.Count)
    {
        (formStarts, this.formWords) = (forms.Starts, formWords);
        onlyWords = new(() =>
            [.. Enumerable.Range(0, formWords.Count).Select(form => formWords[form] is [var word] ? word : -1)]);
    }

    TokenStream? Kept => kept is null ? null : BuildTime.Of(kept);

    public override ReadOnlySpan<int> this[int row] => Kept is { } stream ? stream[row] : Unpack(row, row + 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(TokenRows forms, int formCount, BitWriter writer)
    {
        var width = BitWriter.WidthOf(formCount);
        foreach (var form in forms.Whole().Tokens.Span)
            writer.Write((ulong)form, width);
    }

    public override TokenStream Whole() => Kept ?? Unpack();

    TokenStream Unpack() => new(Starts, Unpack(0, Count));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Unpack(int from, int to)
    {
        var tokens = GC.AllocateUninitializedArray<int>(Starts.Span[to] - Starts.Span[from]);
        var reader = new BitReader(bits.Span, (long)formStarts.Span[from] * width);
        if (formWords is null)
        {
            foreach (ref var token in tokens.AsSpan())
                token = (int)reader.Read(width);
            return tokens;
        }
        var only = onlyWords!.Value;
        for (var next = 0; next < tokens.Length;)
        {
            var form = (int)reader.Read(width);
            if (only[form] >= 0)
            {
                tokens[next++] = only[form];
                continue;
            }
            foreach (var word in formWords[form])
                tokens[next++] = word;
        }
        return tokens;
    }
}
