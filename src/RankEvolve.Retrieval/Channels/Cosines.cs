using System.Numerics;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>The cosines between one vector and every document. Without vectors all are 0, and none is near.</summary>
public sealed class Cosines
{
    // Documents are numbered by a hash, so the first ones are a random sample.
    const int Sampled = 4096;

    const int ShortestList = 128, MostRemembered = 1 << 16;

    readonly VectorIndex? index;
    readonly float[] vector;
    readonly int[] hidden;
    readonly bool isShared;
    readonly Lazy<float> deviation;

    // Cosines that were asked for, with NaN for the others. Threads may race to fill in a value, but with the same one.
    readonly float[] known = [];

    // By the logarithm of their length. Each length is searched for by itself, so that an approximate index gives the
    // same list whatever was asked before.
    readonly ScoredDoc[]?[] lists = new ScoredDoc[]?[33];

    /// <param name="index">The documents' vectors.</param>
    /// <param name="vector">A unit vector.</param>
    /// <param name="hidden">Documents that are absent for the query, in ascending order.</param>
    /// <param name="isShared">Whether later rankers will read it too.</param>
    internal Cosines(VectorIndex? index, float[] vector, int[] hidden, bool isShared)
    {
        (this.index, this.vector, this.hidden, this.isShared) = (index, vector, hidden, isShared);
        Mean = index is null ? 0 : Dots.Of(vector, index.Rows.Mean);
        deviation = new(Deviation);
        if (isShared && index?.Rows.Count <= MostRemembered)
        {
            known = GC.AllocateUninitializedArray<float>(index.Rows.Count);
            Array.Fill(known, float.NaN);
        }
    }

    /// <summary>Whether the query or the corpus has no vectors.</summary>
    public bool IsEmpty => index is null;

    /// <summary>The mean over all documents. Its level depends on the model, so compare with it.</summary>
    public float Mean { get; }

    /// <summary>The spread over all documents, and never 0: (cosine - Mean) / StandardDeviation is a z-score.</summary>
    public float StandardDeviation => BuildTime.Of(deviation);

    /// <summary>The nearest document's cosine.</summary>
    public float Max => ListOf(1) is [var best, ..] ? best.Score : 0;

    internal static Cosines Empty { get; } = new(null, [], [], isShared: false);

    /// <summary>What it is likely to hold in the end, with lists of up to 1,024 documents.</summary>
    internal long Bytes => sizeof(float) * (vector.Length + known.Length) + 8 * 2048;

    /// <summary>One document's cosine, from -1 to 1.</summary>
    public float this[int doc]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (uint)doc < (uint)known.Length && !float.IsNaN(known[doc]) ? known[doc] : Compute(doc);
    }

    /// <summary>The nearest documents with their cosines, nearest first. Add them to have them ranked.</summary>
    public ScoredDoc[] Nearest(int count)
    {
        var list = count > 0 ? ListOf(count) : [];
        return list[..Math.Clamp(count, 0, list.Length)];
    }

    float Compute(int doc)
    {
        if (index is null)
            return 0;
        var cosine = Dots.Of(vector, index.Rows[doc]);
        if (known.Length > 0)
            known[doc] = cosine;
        return cosine;
    }

    ScoredDoc[] ListOf(int count)
    {
        if (index is null)
            return [];
        var length = BitOperations.RoundUpToPowerOf2((uint)Math.Max(Math.Min(count, index.Rows.Count), ShortestList));
        return lists[BitOperations.Log2(length)] ??= Search((int)Math.Min(length, int.MaxValue));
    }

    ScoredDoc[] Search(int count)
    {
        if (!isShared)
            return index!.Nearest(vector, count, hidden);
        using var timed = BuildTime.Start();
        return index!.Nearest(vector, count, hidden);
    }

    float Deviation()
    {
        var count = Math.Min(index?.Rows.Count ?? 0, Sampled);
        var squares = 0.0;
        for (var doc = 0; doc < count; doc++)
            squares += (this[doc] - Mean) * (this[doc] - Mean);
        return MathF.Max((float)Math.Sqrt(squares / Math.Max(count, 1)), 1e-6f);
    }
}
