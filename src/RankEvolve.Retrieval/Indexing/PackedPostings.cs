using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Posting lists as they are saved. A block of postings starts with the widths of its greatest gap between documents
/// and of its greatest frequency, and gives every posting as many bits.
/// </summary>
/// <param name="Starts">How many postings come before each term's, and then their total.</param>
/// <param name="Cfs">Each term's occurrences.</param>
/// <param name="Bits">The blocks.</param>
/// <param name="Offsets">The bit at which each term's first block starts.</param>
sealed record PackedPostings(
    ReadOnlyMemory<int> Starts, ReadOnlyMemory<int> Cfs, ReadOnlyMemory<ulong> Bits, ReadOnlyMemory<long> Offsets)
    : PostingLists(Starts, Cfs)
{
    const int BlockSize = 128;
    const int WidthBits = 5;

    public override PostingList this[int term]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            var docs = GC.AllocateUninitializedArray<int>(Starts.Span[term + 1] - Starts.Span[term]);
            var tfs = GC.AllocateUninitializedArray<ushort>(docs.Length);
            var reader = new BitReader(Bits.Span, Offsets.Span[term]);
            for (int i = 0, doc = -1; i < docs.Length;)
            {
                var (gapWidth, tfWidth) = ((int)reader.Read(WidthBits), (int)reader.Read(WidthBits));
                for (var end = Math.Min(i + BlockSize, docs.Length); i < end; i++)
                {
                    var posting = reader.Read(gapWidth + tfWidth);
                    docs[i] = doc += (int)(posting >> tfWidth) + 1;
                    tfs[i] = (ushort)(((int)posting & ((1 << tfWidth) - 1)) + 1);
                }
            }
            return new PostingList(docs, tfs, Cfs.Span[term]);
        }
    }

    /// <summary>Writes the blocks, and returns their <see cref="Offsets"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long[] Write(PostingLists lists, BitWriter writer)
    {
        var offsets = new long[lists.Cfs.Length];
        Span<int> gaps = stackalloc int[BlockSize];
        for (var term = 0; term < offsets.Length; term++)
        {
            offsets[term] = writer.Position;
            var list = lists[term];
            var docs = list.Docs.Span;
            for (int start = 0, last = -1; start < docs.Length; start += BlockSize)
            {
                var tfs = list.Tfs.Span[start..Math.Min(start + BlockSize, docs.Length)];
                var (anyGap, anyTf) = (0, 0);
                for (var i = 0; i < tfs.Length; last = docs[start + i++])
                {
                    anyGap |= gaps[i] = docs[start + i] - last - 1;
                    anyTf |= tfs[i] - 1;
                }
                var (gapWidth, tfWidth) = (BitWriter.WidthOf(anyGap), BitWriter.WidthOf(anyTf));
                writer.Write((ulong)gapWidth, WidthBits);
                writer.Write((ulong)tfWidth, WidthBits);
                for (var i = 0; i < tfs.Length; i++)
                    writer.Write((ulong)gaps[i] << tfWidth | (uint)(tfs[i] - 1), gapWidth + tfWidth);
            }
        }
        return offsets;
    }
}
