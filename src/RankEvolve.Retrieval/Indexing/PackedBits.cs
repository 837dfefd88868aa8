using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>Writes numbers of up to 63 bits end to end, lowest bit first, in 64-bit words.</summary>
sealed class BitWriter(Stream output)
{
    readonly ulong[] buffer = new ulong[1 << 13];
    int filled;
    ulong word;

    /// <summary>The number of bits written.</summary>
    public long Position { get; private set; }

    public static int WidthOf(int highest) => 32 - BitOperations.LeadingZeroCount((uint)highest);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(ulong value, int width)
    {
        var used = (int)Position & 63;
        word |= value << used;
        Position += width;
        if (used + width < 64)
            return;
        buffer[filled++] = word;
        word = value >> (64 - used);
        if (filled == buffer.Length)
            Flush();
    }

    /// <summary>Ends the last word, and adds one that a reader may look ahead into.</summary>
    public void Finish()
    {
        Flush();
        (buffer[0], buffer[1], filled) = (word, 0, 2);
        Flush();
    }

    void Flush()
    {
        output.Write(MemoryMarshal.AsBytes(buffer.AsSpan(0, filled)));
        filled = 0;
    }
}

/// <summary>Reads what a <see cref="BitWriter"/> wrote, from a position in bits.</summary>
ref struct BitReader(ReadOnlySpan<ulong> words, long position)
{
    readonly ReadOnlySpan<ulong> words = words;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Read(int width)
    {
        var (at, shift) = ((int)(position >> 6), (int)position);
        position += width;
        return (words[at] >> shift | words[at + 1] << 1 << ~shift) & ((1UL << width) - 1);
    }
}
