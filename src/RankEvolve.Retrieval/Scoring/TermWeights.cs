using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>A number for each term, starting at 0, for feedback. Several times quicker than a Dictionary.</summary>
public sealed class TermWeights
{
    readonly PriorityQueue<int, long> heaviest = new();
    (Term Term, float Weight)[] entries = new (Term, float)[64];

    // An entry's place plus one, by the hash of its term.
    int[] slots = new int[256];
    int count;

    internal TermWeights()
    {
    }

    /// <summary>Adds to a term's number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Term term, float weight)
    {
        if (count == entries.Length)
            Grow();
        ref var slot = ref SlotOf(term);
        if (slot == 0)
        {
            entries[count] = (term, 0);
            slot = ++count;
        }
        entries[slot - 1].Weight += weight;
    }

    /// <summary>The terms with the highest numbers, highest first. Of equals, the one added first leads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Term Term, float Weight)[] Top(int count)
    {
        for (var place = 0; place < this.count && count > 0; place++)
        {
            var key = (long)OneLane.Keys(BitConverter.SingleToInt32Bits(entries[place].Weight)) << 32 | (uint)~place;
            if (heaviest.Count < count)
                heaviest.Enqueue(place, key);
            else
                heaviest.EnqueueDequeue(place, key);
        }
        var top = new (Term, float)[heaviest.Count];
        for (var i = top.Length - 1; i >= 0; i--)
            top[i] = entries[heaviest.Dequeue()];
        return top;
    }

    internal void Clear()
    {
        Array.Clear(slots);
        count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    ref int SlotOf(in Term term)
    {
        for (var at = new CacheKey(term.Key).GetHashCode(); ; at++)
        {
            ref var slot = ref slots[at & (slots.Length - 1)];
            if (slot == 0 || entries[slot - 1].Term.Equals(term))
                return ref slot;
        }
    }

    void Grow()
    {
        Array.Resize(ref entries, 2 * count);
        slots = new int[4 * entries.Length];
        for (var place = 0; place < count; place++)
            SlotOf(entries[place].Term) = place + 1;
    }
}
