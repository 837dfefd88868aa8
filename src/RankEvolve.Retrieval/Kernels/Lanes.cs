using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RankEvolve;

/// <summary>
/// The operations that the kernels need from a vector of 32-bit lanes, which hold ints or floats' bits.
/// </summary>
interface ILanes<TVector>
{
    static abstract int Count { get; }

    static abstract TVector All(int value);

    static abstract TVector And(TVector a, TVector b);

    static abstract TVector Max(TVector a, TVector b);

    /// <summary>A bit for each lane in which a is the greater int.</summary>
    static abstract ulong Greater(TVector a, TVector b);

    static abstract TVector AddFloats(TVector a, TVector b);

    static abstract TVector MultiplyFloats(TVector a, TVector b);

    /// <summary>Floats as ints in the same order, with -0 below all others.</summary>
    static abstract TVector Keys(TVector bits);

    /// <summary>The entries of a table of 8 floats that the next codes name.</summary>
    static abstract TVector LookUp(Vector256<float> table, ref byte codes);
}

readonly struct Lanes512 : ILanes<Vector512<int>>
{
    public static int Count => Vector512<int>.Count;

    public static Vector512<int> All(int value) => Vector512.Create(value);

    public static Vector512<int> And(Vector512<int> a, Vector512<int> b) => a & b;

    public static Vector512<int> Max(Vector512<int> a, Vector512<int> b) => Vector512.Max(a, b);

    public static ulong Greater(Vector512<int> a, Vector512<int> b) =>
        Vector512.GreaterThan(a, b).ExtractMostSignificantBits();

    public static Vector512<int> AddFloats(Vector512<int> a, Vector512<int> b) =>
        (a.AsSingle() + b.AsSingle()).AsInt32();

    public static Vector512<int> MultiplyFloats(Vector512<int> a, Vector512<int> b) =>
        (a.AsSingle() * b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<int> Keys(Vector512<int> bits) =>
        Vector512.ConditionalSelect(
            Vector512.GreaterThan(bits, All(int.MinValue)), bits ^ (bits >> 31 >>> 1), bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<int> LookUp(Vector256<float> table, ref byte codes)
    {
        var bytes = Vector128.LoadUnsafe(ref codes);
        var indices = Avx512F.IsSupported
            ? Avx512F.ConvertToVector512Int32(bytes)
            : Vector512.WidenLower(Vector256.WidenLower(bytes.ToVector256()).ToVector512()).AsInt32();
        return Vector512.ShuffleNative(table.ToVector512Unsafe(), indices).AsInt32();
    }
}

readonly struct Lanes256 : ILanes<Vector256<int>>
{
    public static int Count => Vector256<int>.Count;

    public static Vector256<int> All(int value) => Vector256.Create(value);

    public static Vector256<int> And(Vector256<int> a, Vector256<int> b) => a & b;

    public static Vector256<int> Max(Vector256<int> a, Vector256<int> b) => Vector256.Max(a, b);

    public static ulong Greater(Vector256<int> a, Vector256<int> b) =>
        Vector256.GreaterThan(a, b).ExtractMostSignificantBits();

    public static Vector256<int> AddFloats(Vector256<int> a, Vector256<int> b) =>
        (a.AsSingle() + b.AsSingle()).AsInt32();

    public static Vector256<int> MultiplyFloats(Vector256<int> a, Vector256<int> b) =>
        (a.AsSingle() * b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> Keys(Vector256<int> bits) =>
        Vector256.ConditionalSelect(
            Vector256.GreaterThan(bits, All(int.MinValue)), bits ^ (bits >> 31 >>> 1), bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> LookUp(Vector256<float> table, ref byte codes)
    {
        var bytes = Vector128.CreateScalar(Unsafe.ReadUnaligned<ulong>(ref codes)).AsByte();
        var indices = Avx2.IsSupported
            ? Avx2.ConvertToVector256Int32(bytes)
            : Vector256.WidenLower(Vector128.WidenLower(bytes).ToVector256()).AsInt32();
        return Vector256.ShuffleNative(table, indices).AsInt32();
    }
}

readonly struct Lanes128 : ILanes<Vector128<int>>
{
    public static int Count => Vector128<int>.Count;

    public static Vector128<int> All(int value) => Vector128.Create(value);

    public static Vector128<int> And(Vector128<int> a, Vector128<int> b) => a & b;

    public static Vector128<int> Max(Vector128<int> a, Vector128<int> b) => Vector128.Max(a, b);

    public static ulong Greater(Vector128<int> a, Vector128<int> b) =>
        Vector128.GreaterThan(a, b).ExtractMostSignificantBits();

    public static Vector128<int> AddFloats(Vector128<int> a, Vector128<int> b) =>
        (a.AsSingle() + b.AsSingle()).AsInt32();

    public static Vector128<int> MultiplyFloats(Vector128<int> a, Vector128<int> b) =>
        (a.AsSingle() * b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Keys(Vector128<int> bits) =>
        Vector128.ConditionalSelect(
            Vector128.GreaterThan(bits, All(int.MinValue)), bits ^ (bits >> 31 >>> 1), bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> LookUp(Vector256<float> table, ref byte codes) => Vector128.Create(
        OneLane.LookUp(table, ref codes),
        OneLane.LookUp(table, ref Unsafe.Add(ref codes, 1)),
        OneLane.LookUp(table, ref Unsafe.Add(ref codes, 2)),
        OneLane.LookUp(table, ref Unsafe.Add(ref codes, 3)));
}

/// <summary>The portable fallback.</summary>
readonly struct OneLane : ILanes<int>
{
    public static int Count => 1;

    public static int All(int value) => value;

    public static int And(int a, int b) => a & b;

    public static int Max(int a, int b) => Math.Max(a, b);

    public static ulong Greater(int a, int b) => a > b ? 1UL : 0;

    public static int AddFloats(int a, int b) => Bits(Float(a) + Float(b));

    public static int MultiplyFloats(int a, int b) => Bits(Float(a) * Float(b));

    public static int Keys(int bits) => bits == int.MinValue ? bits : bits ^ (bits >> 31 >>> 1);

    public static int LookUp(Vector256<float> table, ref byte codes) => Bits(table[codes]);

    static float Float(int bits) => BitConverter.Int32BitsToSingle(bits);

    static int Bits(float value) => BitConverter.SingleToInt32Bits(value);
}
