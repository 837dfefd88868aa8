using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RankEvolve;

/// <summary>
/// <see cref="Kernels"/> for one vector width. Loads are unchecked, so each loop stops a whole vector before the end of
/// the shortest span that it reads.
/// </summary>
sealed class Kernels<TLanes, TVector> : Kernels
    where TLanes : struct, ILanes<TVector>
    where TVector : struct
{
    const int Infinity = 0x7F800000;

    public override int Width => TLanes.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddColumn(Span<float> sums, ReadOnlySpan<float> column, float weight)
    {
        column = column[..sums.Length];
        if (weight is not (> 0 and < float.PositiveInfinity))
        {
            // Such a weight would turn the -0 of an absent document into something else.
            for (var i = 0; i < sums.Length; i++)
                sums[i] += IsReached(column[i]) ? weight * column[i] + 0f : Unreached;
            return;
        }
        var factor = TLanes.All(BitConverter.SingleToInt32Bits(weight));
        var (from, to) = Aligned(sums);
        for (var i = 0; i < from; i++)
            sums[i] += weight * column[i];
        for (var i = from; i < to; i += TLanes.Count)
            Add(sums, i, TLanes.MultiplyFloats(factor, Load(column, i)));
        for (var i = to; i < sums.Length; i++)
            sums[i] += weight * column[i];
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddCodes(Span<float> sums, ReadOnlySpan<byte> codes, in CodeTable table, float weight)
    {
        var weighted = default(CodeTable);
        weighted[0] = Unreached;
        for (var code = 1; code < CodeTable.Size; code++)
            weighted[code] = weight * table[code] + 0f;
        var (from, to) = Aligned(sums);
        for (var i = 0; i < from; i++)
            sums[i] += weighted[codes[i]];

        ref var first = ref MemoryMarshal.GetReference(codes[..sums.Length]);
        var entries = Vector256.LoadUnsafe(ref weighted[0]);
        var at = from;
        for (; at < to - TLanes.Count; at += 2 * TLanes.Count)
        {
            Add(sums, at, TLanes.LookUp(entries, ref Unsafe.Add(ref first, (uint)at)));
            Add(sums, at + TLanes.Count, TLanes.LookUp(entries, ref Unsafe.Add(ref first, (uint)(at + TLanes.Count))));
        }
        for (; at < sums.Length; at++)
            sums[at] += weighted[codes[at]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ulong Reached(float[] sums, int start)
    {
        ReadOnlySpan<float> stride = sums.AsSpan(start, Stride);
        var bits = 0UL;
        for (var i = 0; i < Stride; i += TLanes.Count)
            bits |= TLanes.Greater(Load(stride, i), TLanes.All(int.MinValue)) << i;
        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool GroupMaxima(ReadOnlySpan<float> scores, Span<int> maxima)
    {
        maxima.Fill(UnreachedKey);
        var magnitude = TLanes.All(0);
        for (var start = 0; start < scores.Length; start += maxima.Length)
        {
            var row = scores.Slice(start, Math.Min(maxima.Length, scores.Length - start));
            for (var i = 0; i <= row.Length - TLanes.Count; i += TLanes.Count)
            {
                var bits = Load(row, i);
                magnitude = TLanes.Max(magnitude, TLanes.And(bits, TLanes.All(int.MaxValue)));
                Store(maxima, i, TLanes.Max(Load<int>(maxima, i), TLanes.Keys(bits)));
            }
        }
        return TLanes.Greater(magnitude, TLanes.All(Infinity - 1)) == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Above(ReadOnlySpan<float> scores, int floor, ref int[] keys, ref int[] places)
    {
        var floors = TLanes.All(floor);
        var count = 0;
        for (var start = 0; start <= scores.Length - Stride; start += Stride)
        {
            if (keys.Length < count + 2 * Stride)
            {
                Array.Resize(ref keys, 2 * (count + 2 * Stride));
                Array.Resize(ref places, keys.Length);
            }
            var above = 0UL;
            for (var i = 0; i < Stride; i += TLanes.Count)
                above |= TLanes.Greater(TLanes.Keys(Load(scores, start + i)), floors) << i;
            for (; above != 0; above &= above - 1)
            {
                var place = start + BitOperations.TrailingZeroCount(above);
                keys[count] = OneLane.Keys(BitConverter.SingleToInt32Bits(scores[place]));
                places[count++] = place;
            }
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int CountAbove(ReadOnlySpan<int> keys, int floor) => Count(keys, floor);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void CountAboveEach(ReadOnlySpan<int> keys, Span<int> counts)
    {
        for (var i = 0; i < counts.Length; i++)
            counts[i] = Count(keys, keys[i]);
    }

    /// <summary>
    /// The part of the sums in which no vector straddles two cache lines, as half would otherwise. If the collector
    /// moves the array meanwhile, only speed is lost.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static unsafe (int From, int To) Aligned(Span<float> sums)
    {
        var address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(sums));
        var from = Math.Min(-(int)(address / sizeof(float)) & (TLanes.Count - 1), sums.Length);
        return (from, from + ((sums.Length - from) & -TLanes.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int Count(ReadOnlySpan<int> keys, int floor)
    {
        var floors = TLanes.All(floor);
        var count = 0;
        for (var i = 0; i <= keys.Length - TLanes.Count; i += TLanes.Count)
            count += BitOperations.PopCount(TLanes.Greater(Load(keys, i), floors));
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Add(Span<float> sums, int at, TVector addends) =>
        Store(sums, at, TLanes.AddFloats(Load<float>(sums, at), addends));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static TVector Load<T>(ReadOnlySpan<T> items, int at) =>
        Unsafe.ReadUnaligned<TVector>(
            ref Unsafe.As<T, byte>(ref Unsafe.Add(ref MemoryMarshal.GetReference(items), (uint)at)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Store<T>(Span<T> items, int at, TVector vector) =>
        Unsafe.WriteUnaligned(
            ref Unsafe.As<T, byte>(ref Unsafe.Add(ref MemoryMarshal.GetReference(items), (uint)at)), vector);
}
