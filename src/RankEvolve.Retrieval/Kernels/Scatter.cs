using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>
/// Adds postings to the sums one by one. Nothing is checked: the documents must differ and lie within the sums, which
/// <see cref="ImpactList"/> sees to, and there must be an impact for each.
/// </summary>
static class Scatter
{
    const int Run = 8;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Add(float[] sums, ReadOnlySpan<int> docs, ReadOnlySpan<float> impacts, float weight)
    {
        ref var first = ref MemoryMarshal.GetArrayDataReference(sums);
        ref var doc = ref MemoryMarshal.GetReference(docs);
        ref var impact = ref MemoryMarshal.GetReference(impacts);

        // All the loads of a run come first: the documents differ, which the processor cannot know. A weight that is
        // not positive can give a product of -0, which would leave the document unreached.
        var left = docs.Length;
        for (; left >= Run && weight > 0; left -= Run)
        {
            var (d0, d1, d2, d3) = (Index(ref doc, 0), Index(ref doc, 1), Index(ref doc, 2), Index(ref doc, 3));
            var (d4, d5, d6, d7) = (Index(ref doc, 4), Index(ref doc, 5), Index(ref doc, 6), Index(ref doc, 7));
            var s0 = weight * At(ref impact, 0) + At(ref first, d0);
            var s1 = weight * At(ref impact, 1) + At(ref first, d1);
            var s2 = weight * At(ref impact, 2) + At(ref first, d2);
            var s3 = weight * At(ref impact, 3) + At(ref first, d3);
            var s4 = weight * At(ref impact, 4) + At(ref first, d4);
            var s5 = weight * At(ref impact, 5) + At(ref first, d5);
            var s6 = weight * At(ref impact, 6) + At(ref first, d6);
            var s7 = weight * At(ref impact, 7) + At(ref first, d7);
            (At(ref first, d0), At(ref first, d1), At(ref first, d2), At(ref first, d3)) = (s0, s1, s2, s3);
            (At(ref first, d4), At(ref first, d5), At(ref first, d6), At(ref first, d7)) = (s4, s5, s6, s7);
            doc = ref Unsafe.Add(ref doc, Run);
            impact = ref Unsafe.Add(ref impact, Run);
        }
        for (var i = 0; i < left; i++)
            At(ref first, Index(ref doc, i)) += weight * At(ref impact, (uint)i) + 0f;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static nuint Index(ref int docs, int at) => (uint)Unsafe.Add(ref docs, at);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static ref float At(ref float items, nuint at) => ref Unsafe.Add(ref items, at);
}
