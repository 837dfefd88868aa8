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

    /// <summary>Numbers the strings. A string that repeats an earlier one gets -1.</summary>
    public static StringTable Build(IReadOnlyList<string> strings, out int[] numbers)
    {
        var hashes = new ulong[strings.Count];
        var order = new int[strings.Count];
        var length = 0L;
        for (var i = 0; i < hashes.Length; i++)
        {
            (hashes[i], order[i]) = (Hash(strings[i]), i);
            length += strings[i].Length;
        }
        if (length > Array.MaxLength)
            throw new InvalidDataException("The corpus has over two billion characters of distinct words or ids.");
        KeySort.Sort(hashes, order, (a, b) =>
            string.CompareOrdinal(strings[a], strings[b]) is not 0 and var c ? c : a - b);

        numbers = new int[order.Length];
        var starts = new int[order.Length + 1];
        var chars = new char[length];
        var count = 0;
        for (var i = 0; i < order.Length; i++)
        {
            var text = strings[order[i]];
            if (count > 0 && hashes[i] == hashes[count - 1] && text == strings[order[i - 1]])
            {
                numbers[order[i]] = -1;
                continue;
            }
            text.CopyTo(chars.AsSpan(starts[count]));
            starts[count + 1] = starts[count] + text.Length;
            hashes[count] = hashes[i];
            numbers[order[i]] = count++;
        }
        return new StringTable(
            hashes.AsMemory(0, count), starts.AsMemory(0, count + 1), chars.AsMemory(0, starts[count]));
    }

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

    static ulong Hash(ReadOnlySpan<char> text) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text));
}
