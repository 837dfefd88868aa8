using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Gives each distinct string a provisional number. Owned by one thread: each thread has its own, and
/// <see cref="StringMerge"/> joins them. The strings lie end to end in one array, out of the collector's way.
/// </summary>
sealed class Interner
{
    Slot[] slots = new Slot[1 << 11];
    ulong[] hashes = new ulong[1 << 10];
    int[] starts = new int[(1 << 10) + 1];
    char[] chars = new char[1 << 13];

    public int Count { get; private set; }

    public ReadOnlySpan<ulong> Hashes => hashes.AsSpan(0, Count);

    /// <summary>For each provisional number, the string's number in the merged table.</summary>
    public int[] FinalNumbers { get; set; } = [];

    public ReadOnlySpan<char> this[int number] => chars.AsSpan(starts[number]..starts[number + 1]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Number(ReadOnlySpan<char> text)
    {
        var hash = StringTable.Hash(text);
        for (var at = (int)hash; ; at++)
        {
            ref var slot = ref slots[at & (slots.Length - 1)];
            if (slot.Tag == Tag(hash) && text.SequenceEqual(chars.AsSpan(slot.Start, slot.Length)))
                return slot.Number;
            if (slot.Tag == 0)
                return Add(text, hash, ref slot);
        }
    }

    static uint Tag(ulong hash) => (uint)(hash >> 32) | 1;

    int Add(ReadOnlySpan<char> text, ulong hash, ref Slot slot)
    {
        var start = starts[Count];
        var end = StringTable.Checked((long)start + text.Length);
        if (end > chars.Length)
            Array.Resize(ref chars, (int)Math.Min(2L * end, Array.MaxLength));
        text.CopyTo(chars.AsSpan(start));
        slot = new Slot(Tag(hash), Count, start, text.Length);
        hashes[Count] = hash;
        starts[++Count] = end;
        if (Count == hashes.Length)
            Grow();
        return Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Grow()
    {
        Array.Resize(ref hashes, 2 * Count);
        Array.Resize(ref starts, 2 * Count + 1);
        slots = new Slot[4 * Count];
        for (var number = 0; number < Count; number++)
        {
            var at = (int)hashes[number] & (slots.Length - 1);
            while (slots[at].Tag != 0)
                at = (at + 1) & (slots.Length - 1);
            slots[at] = new Slot(Tag(hashes[number]), number, starts[number], this[number].Length);
        }
    }

    readonly record struct Slot(uint Tag, int Number, int Start, int Length);
}
