using System.Runtime.InteropServices;
using System.Text;

namespace RankEvolve.Tests.Vectors;

/// <summary>Vectors and their files, made without the code under test.</summary>
static class Samples
{
    /// <summary>Around ten centres, and all leaning one way, as a model's vectors do.</summary>
    public static float[][] Clustered(int count, int dimensions, int seed = 1)
    {
        var random = new Random(seed);
        var centres = Enumerable.Range(0, 10).Select(_ => Noise()).ToArray();
        return [.. Enumerable.Range(0, count).Select(at => Noise().Zip(centres[at % 10], Sum).ToArray())];

        float[] Noise() => [.. Enumerable.Range(0, dimensions).Select(_ => random.NextSingle() - 0.4f)];

        static float Sum(float a, float b) => a + b;
    }

    public static double Cosine(float[] a, float[] b) => Dot(a, b) / Math.Sqrt(Dot(a, a) * Dot(b, b));

    /// <summary>Documents whose ids are their places among the vectors.</summary>
    public static SearchIndex Index(int count) =>
        SearchIndex.Build(Enumerable.Range(0, count).Select(id => new Document($"{id}", $"word{id}")));

    public static IEnumerable<(string, ReadOnlyMemory<float>)> WithIds(float[][] vectors) =>
        vectors.Select((vector, id) => ($"{id}", (ReadOnlyMemory<float>)vector));

    public static byte[] Npy(params float[][] rows) =>
        Npy("<f4", $"{rows.Length}, {rows[0].Length}", Bytes(rows.SelectMany(row => row).ToArray()));

    public static byte[] Npy(string type, string shape, byte[] values, bool byColumn = false, byte version = 1)
    {
        var header = $"{{'descr': '{type}', 'fortran_order': {byColumn}, 'shape': ({shape}), }}    \n";
        var length = BitConverter.GetBytes(header.Length)[..(version == 1 ? 2 : 4)];
        return [0x93, .. "NUMPY"u8, version, 0, .. length, .. Encoding.ASCII.GetBytes(header), .. values];
    }

    public static byte[] Bytes<T>(params T[] values)
        where T : unmanaged => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    static double Dot(float[] a, float[] b) => a.Zip(b, (x, y) => (double)x * y).Sum();
}
