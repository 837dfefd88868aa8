using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RankEvolve;

/// <summary>
/// Dot products of vectors that are padded with zeros to a multiple of <see cref="Step"/>. Every processor gives the
/// same bits: whole numbers add up exactly, and floats are summed in one order with nothing fused. Lengths are checked
/// once, and the loads that follow are not.
/// </summary>
static class Dots
{
    public const int Step = 32;

    /// <summary>The widths in bits at which this processor can multiply codes, widest first.</summary>
    public static IReadOnlyList<int> Widths { get; } =
        Avx512BW.IsSupported ? [512, 256, 128] : Avx2.IsSupported ? [256, 128] : [128];

    public static int Padded(int dimensions) => (dimensions + Step - 1) & -Step;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Of(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        if (a.Length != b.Length || a.Length % Step != 0)
            throw new ArgumentException("The vectors are not padded to one length.");
        ref var x = ref MemoryMarshal.GetReference(a);
        ref var y = ref MemoryMarshal.GetReference(b);
        Vector256<float> first = default, second = default, third = default, fourth = default;
        for (nuint i = 0; i < (nuint)a.Length; i += Step)
        {
            first += Vector256.LoadUnsafe(ref x, i) * Vector256.LoadUnsafe(ref y, i);
            second += Vector256.LoadUnsafe(ref x, i + 8) * Vector256.LoadUnsafe(ref y, i + 8);
            third += Vector256.LoadUnsafe(ref x, i + 16) * Vector256.LoadUnsafe(ref y, i + 16);
            fourth += Vector256.LoadUnsafe(ref x, i + 24) * Vector256.LoadUnsafe(ref y, i + 24);
        }
        var eight = first + second + (third + fourth);
        var four = eight.GetLower() + eight.GetUpper();
        return four[0] + four[1] + (four[2] + four[3]);
    }

    /// <summary>The query's dot product with each of the rows, which lie end to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void OfCodes(ReadOnlySpan<short> query, ReadOnlySpan<sbyte> rows, Span<int> dots, int bits)
    {
        if (rows.Length != (long)query.Length * dots.Length || query.Length % Step != 0)
            throw new ArgumentException("The vectors are not padded to one length.");
        ref var x = ref MemoryMarshal.GetReference(query);
        var length = (nuint)query.Length;
        for (var row = 0; row < dots.Length; row++)
        {
            ref var y = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), (nuint)row * length);
            dots[row] = bits == 512 ? By512(ref x, ref y, length)
                : bits == 256 ? By256(ref x, ref y, length)
                : By128(ref x, ref y, length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int By512(ref short query, ref sbyte row, nuint length)
    {
        var sums = Vector512<int>.Zero;
        for (nuint i = 0; i < length; i += 32)
        {
            var codes = Avx512BW.ConvertToVector512Int16(Vector256.LoadUnsafe(ref row, i));
            sums += Avx512BW.MultiplyAddAdjacent(codes, Vector512.LoadUnsafe(ref query, i));
        }
        return Vector512.Sum(sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int By256(ref short query, ref sbyte row, nuint length)
    {
        var sums = Vector256<int>.Zero;
        for (nuint i = 0; i < length; i += 16)
        {
            var codes = Avx2.ConvertToVector256Int16(Vector128.LoadUnsafe(ref row, i));
            sums += Avx2.MultiplyAddAdjacent(codes, Vector256.LoadUnsafe(ref query, i));
        }
        return Vector256.Sum(sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int By128(ref short query, ref sbyte row, nuint length)
    {
        var sums = Vector128<int>.Zero;
        for (nuint i = 0; i < length; i += 16)
        {
            var (low, high) = Vector128.Widen(Vector128.LoadUnsafe(ref row, i));
            sums += Products(low, Vector128.LoadUnsafe(ref query, i));
            sums += Products(high, Vector128.LoadUnsafe(ref query, i + 8));
        }
        return Vector128.Sum(sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Vector128<int> Products(Vector128<short> a, Vector128<short> b) =>
        Vector128.WidenLower(a) * Vector128.WidenLower(b) + Vector128.WidenUpper(a) * Vector128.WidenUpper(b);
}
