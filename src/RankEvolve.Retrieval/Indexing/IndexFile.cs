using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>
/// The saved form of an index: a run of little-endian arrays, each a 64-bit count and then its items, padded to eight
/// bytes. The first array is the signature and the second the format version; the signature also closes the arrays.
/// An <see cref="IndexSeal"/> follows, except in the files of early releases.
/// </summary>
static class IndexFile
{
    public const int Version = 2;

    public static ReadOnlySpan<byte> Signature => "RankEvolve index"u8;

    /// <summary>Writes an index that was built, not opened, to an empty file that can be read too.</summary>
    public static void Write(IndexData data, FileStream output)
    {
        Array(Signature);
        Array([Version]);
        Array(data.Analyzer.StoredName.AsSpan());
        Table(data.Ids);
        Array(data.TiePlaces.Span);
        Table(data.Forms);
        Table(data.Vocabulary);

        Array(data.Surface.Starts.Span);
        Bits(writer => PackedTokens.Write(data.Surface, data.Forms.Count, writer));
        Array(data.FormWords!.Starts.Span);
        Array(data.FormWords.Tokens.Span);
        Array(data.Words.Starts.Span);

        long[] offsets = [];
        Array(data.Postings.Starts.Span);
        Array(data.Postings.Cfs.Span);
        Bits(writer => offsets = PackedPostings.Write(data.Postings, writer));
        Array<long>(offsets);

        var named = data.Fields.AreNamed ? data.Fields.Names : [];
        Array([named.Length]);
        foreach (var name in named)
            Array(name.AsSpan());
        Array(data.Fields.Starts.Span);
        Array(data.SurfaceFields!.Starts.Span);
        Array([data.Attributes.Length]);
        foreach (var (name, values) in data.Attributes)
        {
            Array(name.AsSpan());
            Array(values.Span);
        }

        Array([data.RepeatedIds]);
        Array(data.FirstRepeatedId.AsSpan());
        Array(Signature);
        IndexSeal.Append(output);

        void Table(StringTable table)
        {
            Array(table.Hashes.Span);
            Array(table.Starts.Span);
            Array(table.Chars.Span);
        }

        void Bits(Action<BitWriter> write)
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

        void Array<T>(ReadOnlySpan<T> items)
            where T : unmanaged
        {
            const int ItemsAtOnce = 1 << 24;
            output.Write(BitConverter.GetBytes((long)items.Length));
            for (var rest = items; !rest.IsEmpty; rest = rest[Math.Min(rest.Length, ItemsAtOnce)..])
                output.Write(MemoryMarshal.AsBytes(rest[..Math.Min(rest.Length, ItemsAtOnce)]));
            output.Write(new byte[-output.Position & 7]);
        }
    }
}
