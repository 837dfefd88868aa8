using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>
/// The saved form of an index: a run of little-endian arrays, each a 64-bit count and then its items, padded to eight
/// bytes. The first array is the signature and the second the format version; the signature also closes the file.
/// </summary>
static class IndexFile
{
    public const int Version = 2;

    static ReadOnlySpan<byte> Signature => "RankEvolve index"u8;

    public static void Write(IndexData data, Stream output)
    {
        Array(Signature);
        Array([Version]);
        Array(data.Analyzer.Name.AsSpan());
        Table(data.Ids);
        Array(data.TiePlaces.Span);
        Table(data.Forms);
        Rows(data.Surface);
        Table(data.Vocabulary);
        Rows(data.Words);
        Array(data.Fields.Starts.Span);
        Array([data.Fields.AreNamed ? data.Fields.Names.Length : 0]);
        if (data.SurfaceFields is { } named)
        {
            foreach (var name in named.Names)
                Array(name.AsSpan());
            Array(named.Starts.Span);
        }
        Array([data.Attributes.Length]);
        foreach (var (name, values) in data.Attributes)
        {
            Array(name.AsSpan());
            Array(values.Span);
        }
        Array(data.Postings.Starts.Span);
        Array(data.Postings.Docs.Span);
        Array(data.Postings.Tfs.Span);
        Array(data.Postings.Cfs.Span);
        Array([data.RepeatedIds]);
        Array(data.FirstRepeatedId.AsSpan());
        Array(Signature);

        void Table(StringTable table)
        {
            Array(table.Hashes.Span);
            Array(table.Starts.Span);
            Array(table.Chars.Span);
        }

        void Rows(TokenStream rows)
        {
            Array(rows.Starts.Span);
            Array(rows.Tokens.Span);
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

    /// <exception cref="InvalidDataException">With a reason that completes "cannot be opened: ".</exception>
    public static IndexData Read(MappedFile file)
    {
        var offset = 0L;
        if (file.Length < 24 || !file.Slice<byte>(8, Signature.Length).Span.SequenceEqual(Signature))
            throw new InvalidDataException("it is not a RankEvolve index");
        Array<byte>();
        var version = Number();
        if (version is < 1 or > Version)
            throw new InvalidDataException(
                $"it has format version {version}, and this release reads up to version {Version}");

        var (analyzer, ids, ties, forms, surface, vocabulary, words) =
            (NamedAnalyzer(), Table(), Array<int>(), Table(), Rows(), Table(), Rows());
        var fields = new FieldLayout(FieldLayout.PlainNames, AreNamed: false, Array<int>());
        var names = Several(() => Array<char>().ToString());
        fields = names.IsEmpty ? fields : fields with { Names = names, AreNamed = true };
        var data = new IndexData(
            analyzer, ids, ties, forms, surface, vocabulary, words, fields,
            fields.AreNamed ? fields with { Starts = Array<int>() } : null,
            Several(() => new AttributeColumn(Array<char>().ToString(), Array<double>())),
            new InvertedIndex(Array<int>(), Array<int>(), Array<ushort>(), Array<int>()),
            Number(), Array<char>() is { IsEmpty: false } id ? id.ToString() : null);
        return Array<byte>().Span.SequenceEqual(Signature) ? data : throw new InvalidDataException("it is damaged");

        Analyzer NamedAnalyzer()
        {
            try
            {
                return Analyzer.Named(Array<char>().ToString());
            }
            catch (ArgumentException)
            {
                throw new InvalidDataException("it names an analyzer that this release lacks");
            }
        }

        ImmutableArray<T> Several<T>(Func<T> read)
        {
            var items = new List<T>();
            for (var left = version == 1 ? 0 : Number(); left > 0; left--)
                items.Add(read());
            return [.. items];
        }

        StringTable Table() => new(Array<ulong>(), Array<int>(), Array<char>());

        TokenStream Rows() => new(Array<int>(), Array<int>());

        int Number() => Array<int>().Span is [var number] ? number : throw new InvalidDataException("it is damaged");

        ReadOnlyMemory<T> Array<T>()
            where T : unmanaged
        {
            var count = file.Slice<long>(offset, 1).Span[0];
            var items = file.Slice<T>(offset + 8, count);
            offset += 8 + ((count * Unsafe.SizeOf<T>() + 7) & ~7);
            return items;
        }
    }
}
