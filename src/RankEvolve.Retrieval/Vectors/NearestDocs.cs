using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>The best of the documents offered so far. Of equal scores, the lower number wins.</summary>
sealed class NearestDocs(int count)
{
    // Keys are gathered until there are twice too many, and then sorted. That takes fewer steps than a heap.
    readonly long[] keys = new long[2 * count];
    int size;

    /// <summary>A document below this score cannot be among the best.</summary>
    public float Floor { get; private set; } = count > 0 ? float.NegativeInfinity : float.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(int doc, float score)
    {
        if (score < Floor)
            return;
        keys[size++] = ((long)~Sortable(BitConverter.SingleToInt32Bits(score + 0f)) << 32) | (uint)doc;
        if (size == keys.Length)
            Trim();
    }

    /// <summary>Best first.</summary>
    public ScoredDoc[] ToArray()
    {
        Trim();
        return Array.ConvertAll(keys[..size], Read);
    }

    /// <summary>Turns a float's bits into an int that sorts as the float does, and back.</summary>
    static int Sortable(int bits) => bits ^ ((bits >> 31) & int.MaxValue);

    static ScoredDoc Read(long key) => new((int)key, BitConverter.Int32BitsToSingle(Sortable(~(int)(key >> 32))));

    void Trim()
    {
        keys.AsSpan(0, size).Sort();
        size = Math.Min(size, count);
        if (size == count && size > 0)
            Floor = Read(keys[size - 1]).Score;
    }
}
