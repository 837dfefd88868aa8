using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>
/// Distinct strings, numbered in the order of their hashes. The numbers owe nothing to file order or thread timing,
/// and a string is found in a mapped file without first building a dictionary.
/// </summary>
sealed record StringTable(ReadOnlyMemory<ulong> Hashes, ReadOnlyMemory<int> Starts, ReadOnlyMemory<char> Chars)
{
    public int Count => Hashes.Length;

    public long Bytes => 12L * Count + 2L * Chars.Length;

    public ReadOnlySpan<char> this[int number]
    {
        get
        {
            var starts = Starts.Span;
            return Chars.Span[starts[number]..starts[number + 1]];
        }
    }

    public static ulong Hash(ReadOnlySpan<char> text) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text));

    /// <summary>A count of characters, if one table can hold as many.</summary>
    public static int Checked(long chars) => chars <= Array.MaxLength
        ? (int)chars
        : throw new InvalidDataException("The corpus has over two billion characters of distinct words or ids.");

    /// <summary>The string's number, or -1.</summary>
    public int Find(ReadOnlySpan<char> text)
    {
        var hash = Hash(text);
        var hashes = Hashes.Span;
        var at = hashes.BinarySearch(hash);
        while (at > 0 && hashes[at - 1] == hash)
            at--;
        for (; (uint)at < hashes.Length && hashes[at] == hash; at++)
        {
            if (this[at].SequenceEqual(text))
                return at;
        }
        return -1;
    }
}
