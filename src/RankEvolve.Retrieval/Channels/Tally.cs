using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Sums by small numbers, such as documents'. A thread reuses one, so it costs only what is added.</summary>
sealed class Tally
{
    [ThreadStatic]
    static Tally? idle;

    readonly List<int> touched = [];
    readonly PriorityQueue<ScoredDoc, long> highest = new();
    (float Sum, int Times)[] cells = [];

    /// <summary>An empty tally for the numbers below a limit. <see cref="Finish"/> gives it back.</summary>
    public static Tally Start(int limit)
    {
        var tally = idle ?? new Tally();
        idle = null;
        if (tally.cells.Length < limit)
            tally.cells = new (float, int)[limit];
        return tally;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int number, float value)
    {
        ref var cell = ref cells[number];
        if (cell.Times++ == 0)
            touched.Add(number);
        cell.Sum += value;
    }

    /// <summary>The numbers with the highest values above 0, highest first. Of equals, the lower leads.</summary>
    /// <param name="count">The most to return.</param>
    /// <param name="valueOf">From a number, its sum and how often it was added to.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ScoredDoc[] Finish(int count, Func<int, float, int, float> valueOf)
    {
        foreach (var number in touched)
        {
            var value = valueOf(number, cells[number].Sum, cells[number].Times);
            cells[number] = default;
            if (!(value > 0))
                continue;

            // Positive floats are ordered as their bits are.
            var key = (long)BitConverter.SingleToInt32Bits(value) << 32 | (uint)~number;
            if (highest.Count < count)
                highest.Enqueue(new ScoredDoc(number, value), key);
            else
                highest.EnqueueDequeue(new ScoredDoc(number, value), key);
        }
        touched.Clear();

        var top = new ScoredDoc[highest.Count];
        for (var place = top.Length - 1; place >= 0; place--)
            top[place] = highest.Dequeue();
        idle = this;
        return top;
    }
}
