using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>
/// One term's impacts, in the layout that adds fastest. A document is in at most one of the parts, so every layout
/// gives the same sums to the bit.
/// </summary>
sealed class ImpactList(int df, ReadOnlyMemory<int> docs, float[] values, int documentCount)
{
    const int FewPostings = 64;

    // Kept apart so that it can be prefetched unread. Null for postings in a mapped file.
    readonly int[]? docsOwner = MemoryMarshal.TryGetArray(docs, out var segment) ? segment.Array : null;

    StrongBox<(float, float)>? extremes;

    public int Df { get; } = df;

    /// <summary>The scattered part, with <see cref="Values"/>.</summary>
    public ReadOnlyMemory<int> Docs { get; } = docs.Span.ContainsAnyExceptInRange(0, documentCount - 1)
        ? throw new InvalidDataException("The index is damaged: a posting names no document. Build it again.")
        : docs;

    public float[] Values { get; } = values;

    /// <summary>Documents whose impact is 0. They matter only where it counts that a document was reached.</summary>
    public int[] Zeros { get; init; } = [];

    /// <summary>An impact for every document, or <see cref="Kernels.Unreached"/>.</summary>
    public float[]? Column { get; init; }

    /// <summary>An index into <see cref="Table"/> for every document, or 0.</summary>
    public byte[]? Codes { get; init; }

    public CodeTable Table { get; init; }

    public bool IsDense => Column is not null || Codes is not null;

    // Postings and codes belong to the channel, but a list keeps them alive after the channel has let them go.
    public long Bytes => 8L * Values.Length + 4L * Zeros.Length + 4L * (Column?.Length ?? 0) + (Codes?.Length ?? 0);

    /// <summary>The range of the impacts, widened to take in 0. NaN if one of them is.</summary>
    public (float Lowest, float Highest) Extremes => (extremes ??= new(Measure())).Value;

    /// <summary>Adds the column or codes, if any, to the sums of the documents from start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddDense(Kernels kernels, Span<float> sums, int start, float weight)
    {
        if (Column is { } column)
            kernels.AddColumn(sums, column.AsSpan(start, sums.Length), weight);
        else if (Codes is { } codes)
            kernels.AddCodes(sums, codes.AsSpan(start, sums.Length), Table, weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchArrays()
    {
        Prefetch.Object(docsOwner);
        Prefetch.Object(Values);
        Prefetch.Object((object?)Codes ?? Column);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ImpactList Pack(ReadOnlyMemory<int> docs, float[] values, int documentCount, Kernels kernels)
    {
        var all = docs.Span;
        var zeroCount = values.Length < FewPostings ? 0 : values.AsSpan().Count(0f);
        if (kernels.PrefersColumn(values.Length - zeroCount, documentCount))
        {
            var column = GC.AllocateUninitializedArray<float>(Kernels.Padded(documentCount));
            column.AsSpan().Fill(Kernels.Unreached);
            for (var i = 0; i < values.Length; i++)
                column[all[i]] = values[i];
            return new ImpactList(values.Length, default, [], documentCount) { Column = column };
        }
        if (zeroCount <= values.Length / 4)
            return new ImpactList(values.Length, docs, values, documentCount);

        var zeros = new int[zeroCount];
        var keptDocs = new int[values.Length - zeroCount];
        var keptValues = new float[keptDocs.Length];
        for (int i = 0, kept = 0; i < values.Length; i++)
        {
            if (values[i] == 0)
                zeros[i - kept] = all[i];
            else
                (keptDocs[kept], keptValues[kept++]) = (all[i], values[i]);
        }
        return new ImpactList(values.Length, keptDocs, keptValues, documentCount) { Zeros = zeros };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    (float, float) Measure()
    {
        var (table, impacts) = (Table, Column ?? Values);
        var (lows, highs, at) = (Vector<float>.Zero, Vector<float>.Zero, 0);
        for (; at <= impacts.Length - Vector<float>.Count; at += Vector<float>.Count)
            (lows, highs) = (Vector.Min(lows, new(impacts, at)), Vector.Max(highs, new(impacts, at)));
        var (lowest, highest) = (0f, 0f);
        for (var lane = 0; lane < Vector<float>.Count; lane++)
            (lowest, highest) = (MathF.Min(lowest, lows[lane]), MathF.Max(highest, highs[lane]));
        foreach (var impact in (ReadOnlySpan<float>)[.. impacts.AsSpan(at), .. table])
            (lowest, highest) = (MathF.Min(lowest, impact), MathF.Max(highest, impact));
        return (lowest, highest);
    }
}
