using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RankEvolve;

/// <summary>
/// The loops that run on vectors. Every width gives the same bits: sums keep their order, and nothing is fused.
/// </summary>
/// <remarks>
/// A document that no term has reached holds -0. Adding -0 changes nothing and adding anything else, +0 included, never
/// gives -0, so the sums themselves record which documents matched. A key is a score's bits as an int that sorts as the
/// score does. Scores, columns and codes are padded to a multiple of <see cref="Stride"/>.
/// </remarks>
abstract class Kernels
{
    public const float Unreached = -0f;
    public const int UnreachedKey = int.MinValue;
    public const int Stride = 64;

    public static IReadOnlyList<Kernels> All { get; } =
    [
        new Kernels<Lanes512, Vector512<int>>(),
        new Kernels<Lanes256, Vector256<int>>(),
        new Kernels<Lanes128, Vector128<int>>(),
        new Kernels<OneLane, int>(),
    ];

    public static Kernels Widest { get; } =
        Vector512.IsHardwareAccelerated ? All[0]
        : Vector256.IsHardwareAccelerated ? All[1]
        : Vector128.IsHardwareAccelerated ? All[2]
        : All[3];

    public abstract int Width { get; }

    public static int Padded(int count) => (count + Stride - 1) & -Stride;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsReached(float sum) => BitConverter.SingleToInt32Bits(sum) != int.MinValue;

    /// <summary>Whether sweeping a column of floats beats scattering this many postings.</summary>
    public bool PrefersColumn(int postings, int documents) => (long)postings * Math.Min(Width, 4) > documents;

    /// <summary>Whether sweeping a column of codes does. Narrow vectors cannot look codes up in one step.</summary>
    public bool PrefersCodes(int postings, int documents) => Width >= 8 && (long)postings * Width > documents;

    /// <summary>sums += weight × column, where the column is reached.</summary>
    public abstract void AddColumn(Span<float> sums, ReadOnlySpan<float> column, float weight);

    /// <summary>sums += weight × table[code], where the code is not 0.</summary>
    public abstract void AddCodes(Span<float> sums, ReadOnlySpan<byte> codes, in CodeTable table, float weight);

    /// <summary>A bit for each of the <see cref="Stride"/> sums from start that is reached.</summary>
    public abstract ulong Reached(float[] sums, int start);

    /// <summary>
    /// The highest key of each group, dealing scores to groups in turn. False if a score is not finite.
    /// </summary>
    public abstract bool GroupMaxima(ReadOnlySpan<float> scores, Span<int> maxima);

    /// <summary>
    /// Collects the keys above the floor and their places, growing the buffers so as to leave a stride spare.
    /// </summary>
    public abstract int Above(ReadOnlySpan<float> scores, int floor, ref int[] keys, ref int[] places);

    /// <summary>How many keys exceed the floor. The keys are padded to a multiple of 16.</summary>
    public abstract int CountAbove(ReadOnlySpan<int> keys, int floor);

    /// <summary>For each of the first keys, how many keys exceed it.</summary>
    public abstract void CountAboveEach(ReadOnlySpan<int> keys, Span<int> counts);
}

/// <summary>An impact for each frequency that a column of bytes can hold.</summary>
[InlineArray(Size)]
struct CodeTable
{
    // As many as one 256-bit shuffle can look up.
    public const int Size = 8;

    float first;
}
