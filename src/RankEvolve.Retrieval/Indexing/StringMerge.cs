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
        Threads.Run(ranges.Length, r => ranges[r] = Range.Of(interners, r, ranges.Length));

        foreach (var interner in interners)
            interner.FinalNumbers = GC.AllocateUninitializedArray<int>(interner.Count);
        var hashes = GC.AllocateUninitializedArray<ulong>(ranges.Sum(range => range.Distinct));
        var starts = new int[hashes.Length + 1];
        var chars = GC.AllocateUninitializedArray<char>(StringTable.Checked(ranges.Sum(range => range.Chars)));
        Threads.Run(ranges.Length, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (r) =>
        {
            var next = ranges[..r].Sum(range => range.Distinct);
            var end = (int)ranges[..r].Sum(range => range.Chars);
            foreach (var (part, number, repeats) in ranges[r].Entries)
            {
                if (!repeats)
                {
                    var text = interners[part][number];
                    text.CopyTo(chars.AsSpan(end));
                    hashes[next] = interners[part].Hashes[number];
                    starts[++next] = end += text.Length;
                }
                interners[part].FinalNumbers[number] = next - 1;
            }
        });
        return new StringTable(hashes, starts, chars);
    }

    readonly record struct Entry(int Part, int Number, bool Repeats);

    sealed record Range(Entry[] Entries, int Distinct, long Chars)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static Range Of(Interner[] interners, int range, int ranges)
        {
            var expected = interners.Sum(part => part.Count / ranges * 17 / 16);
            var (hashes, found) = (new List<ulong>(expected), new List<Entry>(expected));
            for (var part = 0; part < interners.Length; part++)
            {
                var all = interners[part].Hashes;
                for (var number = 0; number < all.Length; number++)
                {
                    if ((int)((all[number] >> 32) * (ulong)ranges >> 32) != range)
                        continue;
                    hashes.Add(all[number]);
                    found.Add(new Entry(part, number, Repeats: false));
                }
            }

            var (keys, entries) = (hashes.ToArray(), found.ToArray());
            KeySort.Sort(keys, entries, (a, b) => Text(a).SequenceCompareTo(Text(b)));
            var (distinct, chars) = (0, 0L);
            for (var i = 0; i < entries.Length; i++)
            {
                if (i > 0 && keys[i] == keys[i - 1] && Text(entries[i]).SequenceEqual(Text(entries[i - 1])))
                    entries[i] = entries[i] with { Repeats = true };
                else
                    (distinct, chars) = (distinct + 1, chars + Text(entries[i]).Length);
            }
            return new Range(entries, distinct, chars);

            ReadOnlySpan<char> Text(Entry entry) => interners[entry.Part][entry.Number];
        }
    }
}
