using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Joins interners into one table. Each thread takes the strings whose hashes lie in one range.</summary>
static class StringMerge
{
    const int FewestForAThread = 2048;

    /// <summary>The table of all the strings. Sets each interner's <see cref="Interner.FinalNumbers"/>.</summary>
    public static StringTable Of(Interner[] interners, int threads)
    {
        var ranges = new Range[Math.Clamp(interners.Sum(part => part.Count / FewestForAThread), 1, threads)];
        Threads.Run(ranges.Length, r => ranges[r] = new Range(interners, r, ranges.Length));

        var hashes = GC.AllocateUninitializedArray<ulong>(ranges.Sum(range => range.Distinct));
        var starts = new int[hashes.Length + 1];
        var chars = GC.AllocateUninitializedArray<char>(StringTable.Checked(ranges.Sum(range => range.Chars)));
        Threads.Run(ranges.Length, r =>
        {
            var (first, start) = (ranges[..r].Sum(range => range.Distinct), (int)ranges[..r].Sum(range => range.Chars));
            ranges[r].CopyTo(hashes.AsSpan(first), starts.AsSpan(first + 1), chars, start);
            for (var part = r; part < interners.Length; part += ranges.Length)
                interners[part].FinalNumbers = Numbers(ranges, part, interners[part].Count);
        });
        return new StringTable(hashes, starts, chars);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static int[] Numbers(Range[] ranges, int part, int count)
    {
        // Other interners' strings go to a spare place at the end, which is quicker than a branch.
        var (numbers, last) = (new int[count + 1], -1);
        foreach (var range in ranges)
        {
            foreach (var entry in range.Entries)
            {
                last += entry.Repeats ? 0 : 1;
                numbers[count + ((entry.Number - count) & -(entry.Part == part ? 1 : 0))] = last;
            }
        }
        return numbers;
    }

    record struct Entry(ulong Hash, int Number, short Part, bool Repeats);

    /// <summary>The strings of one range, in the order of their hashes, and then of their text.</summary>
    sealed class Range
    {
        readonly Interner[] interners;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Range(Interner[] interners, int range, int ranges)
        {
            this.interners = interners;
            var entries = Entries = Deal(range, ranges);

            // Hashes are spread evenly, so each entry is already within a few places of its own.
            for (var i = 1; i < entries.Length; i++)
            {
                var (entry, at) = (entries[i], i);
                for (; at > 0 && entries[at - 1].Hash >= entry.Hash; at--)
                {
                    var before = entries[at - 1];
                    var order = before.Hash > entry.Hash ? 1 : Text(before).SequenceCompareTo(Text(entry));
                    entry.Repeats = order == 0;
                    if (order <= 0)
                        break;
                    entries[at] = before;
                }
                entries[at] = entry;
            }
            var (distinct, chars) = (0, 0L);
            foreach (var entry in entries)
            {
                if (!entry.Repeats)
                    (distinct, chars) = (distinct + 1, chars + Text(entry).Length);
            }
            (Distinct, Chars) = (distinct, chars);
        }

        public Entry[] Entries { get; }

        public int Distinct { get; }

        public long Chars { get; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void CopyTo(Span<ulong> hashes, Span<int> ends, char[] chars, int start)
        {
            var next = 0;
            foreach (var entry in Entries)
            {
                if (entry.Repeats)
                    continue;
                var text = Text(entry);
                text.CopyTo(chars.AsSpan(start));
                hashes[next] = entry.Hash;
                ends[next++] = start += text.Length;
            }
        }

        ReadOnlySpan<char> Text(Entry entry) => interners[entry.Part][entry.Number];

        /// <summary>A counting sort into about as many buckets as there are strings.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        Entry[] Deal(int range, int ranges)
        {
            var buckets = interners.Sum(part => part.Count / ranges) + 1;
            var next = new int[buckets + 1];
            foreach (var part in interners)
            {
                foreach (var hash in part.Hashes)
                {
                    if (Bucket(hash) is var bucket && bucket < (ulong)buckets)
                        next[bucket + 1]++;
                }
            }
            for (var bucket = 0; bucket < buckets; bucket++)
                next[bucket + 1] += next[bucket];

            var entries = GC.AllocateUninitializedArray<Entry>(next[buckets]);
            for (short part = 0; part < interners.Length; part++)
            {
                var hashes = interners[part].Hashes;
                for (var number = 0; number < hashes.Length; number++)
                {
                    if (Bucket(hashes[number]) is var bucket && bucket < (ulong)buckets)
                        entries[next[bucket]++] = new Entry(hashes[number], number, part, Repeats: false);
                }
            }
            return entries;

            ulong Bucket(ulong hash) => ((hash >> 32) * (ulong)(buckets * ranges) >> 32) - (ulong)(buckets * range);
        }
    }
}
