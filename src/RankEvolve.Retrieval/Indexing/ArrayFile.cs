using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>Writes little-endian arrays, each a 64-bit count and then its items, padded to eight bytes.</summary>
sealed class ArrayWriter(FileStream output)
{
    public void Array<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        const int ItemsAtOnce = 1 << 24;
        output.Write(BitConverter.GetBytes((long)items.Length));
        for (var rest = items; !rest.IsEmpty; rest = rest[Math.Min(rest.Length, ItemsAtOnce)..])
            output.Write(MemoryMarshal.AsBytes(rest[..Math.Min(rest.Length, ItemsAtOnce)]));
        output.Write(new byte[-output.Position & 7]);
    }

    public void Table(StringTable table)
    {
        Array(table.Hashes.Span);
        Array(table.Starts.Span);
        Array(table.Chars.Span);
    }

    public void Rows(TokenStream rows)
    {
        Array(rows.Starts.Span);
        Array(rows.Tokens.Span);
    }

    public void Postings(InvertedIndex postings)
    {
        Array(postings.Starts.Span);
        Array(postings.Docs.Span);
        Array(postings.Tfs.Span);
        Array(postings.Cfs.Span);
    }

    public void Bits(Action<BitWriter> write)
    {
        var start = output.Seek(8, SeekOrigin.Current);
        var writer = new BitWriter(output);
        write(writer);
        writer.Finish();
        var end = output.Position;
        output.Position = start - 8;
        output.Write(BitConverter.GetBytes((end - start) / 8));
        output.Position = end;
    }
}

/// <summary>Reads what an <see cref="ArrayWriter"/> wrote, without copying it.</summary>
class ArrayReader(MappedFile file)
{
    /// <summary>How many bytes have been read.</summary>
    public long Length { get; private set; }

    protected MappedFile File => file;

    public ReadOnlyMemory<T> Array<T>()
        where T : unmanaged
    {
        var count = file.Slice<long>(Length, 1).Span[0];
        var items = file.Slice<T>(Length + 8, count);
        Length += 8 + ((count * Unsafe.SizeOf<T>() + 7) & ~7);
        return items;
    }

    public StringTable Table() => new(Array<ulong>(), Array<int>(), Array<char>());

    public TokenStream Rows() => new(Array<int>(), Array<int>());

    public InvertedIndex Postings() => new(Array<int>(), Array<int>(), Array<ushort>(), Array<int>());
}
