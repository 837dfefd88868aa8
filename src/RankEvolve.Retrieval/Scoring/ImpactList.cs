using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// One term's impacts, in the layout that adds fastest. A document is in at most one of the parts, so every layout
/// gives the same sums to the bit.
/// </summary>
sealed class ImpactList(int df, ReadOnlyMemory<int> docs, float[] values)
{
    const int FewPostings = 64;

    public int Df { get; } = df;

    /// <summary>The scattered part, with <see cref="Values"/>.</summary>
    public ReadOnlyMemory<int> Docs { get; } = docs;

    public float[] Values { get; } = values;

    /// <summary>Documents whose impact is 0. They matter only where it counts that a document was reached.</summary>
    public int[] Zeros { get; init; } = [];

    /// <summary>An impact for every document, or <see cref="Kernels.Unreached"/>.</summary>
    public float[]? Column { get; init; }

    /// <summary>An index into <see cref="Table"/> for every document, or 0.</summary>
    public byte[]? Codes { get; init; }

    public float[] Table { get; init; } = [];

    public bool IsDense => Column is not null || Codes is not null;

    // Postings and codes belong to the channel, but a list keeps them alive after the channel has let them go.
    public long Bytes => 8L * Values.Length + 4L * Zeros.Length + 4L * (Column?.Length ?? 0) + (Codes?.Length ?? 0);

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
            return new ImpactList(values.Length, default, []) { Column = column };
        }
        if (zeroCount <= values.Length / 4)
            return new ImpactList(values.Length, docs, values);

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
        return new ImpactList(values.Length, keptDocs, keptValues) { Zeros = zeros };
    }
}
