using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Each document's unit vector in a mapped file, as floats and rounded to bytes.</summary>
sealed class VectorRows
{
    /// <summary>Rows are mapped in blocks, since a span cannot hold those of a large corpus.</summary>
    public const int BlockRows = 1024;

    readonly ReadOnlyMemory<float>[] floats;
    readonly ReadOnlyMemory<sbyte>[] codes;
    readonly ReadOnlyMemory<Rounding> roundings;
    readonly ReadOnlyMemory<float> mean;

    public VectorRows(MappedFile file, VectorLayout layout)
    {
        (Count, Width) = (layout.Count, layout.Width);
        floats = Blocks<float>(file, layout.Floats);
        codes = Blocks<sbyte>(file, layout.Codes);
        roundings = file.Slice<Rounding>(layout.Roundings, Count);
        mean = file.Slice<float>(layout.Mean, Width);
    }

    public int Count { get; }

    /// <summary>The length of a row, with its padding.</summary>
    public int Width { get; }

    /// <summary>The mean of all rows, which is shorter than 1.</summary>
    public ReadOnlySpan<float> Mean => mean.Span;

    public ReadOnlySpan<float> this[int doc] => floats[doc / BlockRows].Span.Slice(doc % BlockRows * Width, Width);

    /// <summary>The codes of consecutive rows of one block.</summary>
    public ReadOnlySpan<sbyte> Codes(int first, int count) =>
        codes[first / BlockRows].Span.Slice(first % BlockRows * Width, count * Width);

    public ReadOnlySpan<Rounding> Roundings(int first, int count) => roundings.Span.Slice(first, count);

    ReadOnlyMemory<T>[] Blocks<T>(MappedFile file, long offset)
        where T : unmanaged
    {
        var blocks = new ReadOnlyMemory<T>[(Count + BlockRows - 1) / BlockRows];
        for (var block = 0; block < blocks.Length; block++)
        {
            var first = (long)block * BlockRows;
            var rows = Math.Min(BlockRows, Count - first);
            blocks[block] = file.Slice<T>(offset + first * Width * Unsafe.SizeOf<T>(), rows * Width);
        }
        return blocks;
    }
}
