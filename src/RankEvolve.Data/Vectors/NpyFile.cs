using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Vectors;

/// <summary>A table of numbers as <c>numpy.save</c> writes it, in any version, byte order and memory order.</summary>
sealed partial class NpyFile
{
    const string Advice = "Save one row a vector, with numpy.save(path, numpy.stack(vectors).astype(\"float32\")).";
    const int LongestHeader = 1 << 20, BytesAtOnce = 1 << 22;

    readonly InputFile file;
    readonly long start;
    readonly string type;
    readonly bool isBigEndian, isByColumn;

    public NpyFile(InputFile file)
    {
        this.file = file;
        using var stream = file.Open();
        (var header, start) = ReadHeader(stream);
        var description = Description().Match(header).Groups;
        (isBigEndian, type) = (description[1].Value == ">", description[2].Value);
        isByColumn = FortranOrder().IsMatch(header);
        if (type is not ("f2" or "f4" or "f8" or "i1" or "u1"))
            throw Error($"it holds {Describe(type)}, and vectors are float16, float32, float64, int8 or uint8");

        // A row that was embedded by itself often keeps its batch of one: (n, 1, d).
        var shape = Shape().Match(header).Groups[1].Value;
        var sizes = Digits().Matches(shape).Select(size => double.Parse(size.Value, CultureInfo.InvariantCulture));
        (Rows, Dimensions) = sizes.ToArray() switch
        {
            [<= int.MaxValue and var rows, .. [] or [1], > 0 and <= UnitVector.MostDimensions and var columns] =>
                ((int)rows, (int)columns),
            _ => throw Error(
                $"its shape is ({shape}), and vectors need (rows, up to {UnitVector.MostDimensions} dimensions)"),
        };
    }

    public int Rows { get; }

    public int Dimensions { get; }

    int ValueBytes => type[1] - '0';

    public IEnumerable<float[]> Read()
    {
        using var stream = file.OpenSeekable();
        var expected = start + (long)Rows * Dimensions * ValueBytes;
        if (stream.Length < expected)
            throw new InputException($"{file.Name} is cut short. Copy or save it again.");
        if (stream.Length > expected)
            throw Error("more follows its first array, as when numpy.save is called on one file for each batch");

        var rowsAtOnce = BytesAtOnce / (Dimensions * ValueBytes);
        for (var first = 0L; first < Rows; first += rowsAtOnce)
        {
            var count = (int)Math.Min(rowsAtOnce, Rows - first);
            foreach (var row in isByColumn ? ReadColumns(stream, first, count) : ReadRows(stream, first, count))
                yield return row;
        }
    }

    static string Describe(string type) => type switch
    {
        ['O', ..] => "pickled Python objects",
        ['U' or 'S', ..] => "text",
        "" => "records",
        _ => $"values of the type {type}",
    };

    static float[] Convert<T>(byte[] bytes, Func<T, float> convert)
        where T : unmanaged
    {
        var stored = MemoryMarshal.Cast<byte, T>(bytes.AsSpan());
        var values = new float[stored.Length];
        for (var i = 0; i < values.Length; i++)
            values[i] = convert(stored[i]);
        return values;
    }

    (string Text, long End) ReadHeader(Stream stream)
    {
        var magic = new byte[8];
        stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        if (magic is not [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', var version, _])
        {
            throw magic.AsSpan().StartsWith("version "u8)
                ? new InputException($"{file.Name} is a Git LFS pointer, not the data. Run `git lfs pull` beside it.")
                : Error("it is not in NumPy's .npy format");
        }

        var size = new byte[4];
        var sizeBytes = version == 1 ? 2 : 4;
        stream.ReadAtLeast(size.AsSpan(0, sizeBytes), sizeBytes, throwOnEndOfStream: false);
        var header = new byte[Math.Min(BinaryPrimitives.ReadUInt32LittleEndian(size), LongestHeader)];
        if (header.Length == 0 || stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) < header.Length)
            throw new InputException($"{file.Name} is cut short. Copy or save it again.");
        return (Encoding.Latin1.GetString(header), magic.Length + sizeBytes + header.Length);
    }

    float[][] ReadRows(Stream stream, long first, int count) =>
        [.. ReadValues(stream, first * Dimensions, count * Dimensions).Chunk(Dimensions)];

    float[][] ReadColumns(Stream stream, long first, int count)
    {
        var rows = Enumerable.Range(0, count).Select(_ => new float[Dimensions]).ToArray();
        for (var column = 0; column < Dimensions; column++)
        {
            var values = ReadValues(stream, (long)column * Rows + first, count);
            for (var row = 0; row < count; row++)
                rows[row][column] = values[row];
        }
        return rows;
    }

    float[] ReadValues(Stream stream, long first, int count)
    {
        var bytes = new byte[count * ValueBytes];
        stream.Position = start + first * ValueBytes;
        stream.ReadExactly(bytes);
        for (var at = 0; isBigEndian && at < bytes.Length; at += ValueBytes)
            Array.Reverse(bytes, at, ValueBytes);
        return type switch
        {
            "f2" => Convert<Half>(bytes, value => (float)value),
            "f4" => Convert<float>(bytes, value => value),
            "f8" => Convert<double>(bytes, value => (float)value),
            "i1" => Convert<sbyte>(bytes, value => value),

            // Those who quantise to uint8 add 128 to the int8.
            _ => Convert<byte>(bytes, value => value - 128),
        };
    }

    InputException Error(string cause) => new($"{file.Name}: {cause}. {Advice}");

    [GeneratedRegex(@"'descr':\s*'([<>|=]?)([^']*)'")]
    private static partial Regex Description();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex FortranOrder();

    [GeneratedRegex(@"'shape':\s*\(([^)]*)\)")]
    private static partial Regex Shape();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
