using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>What each entry of one vocabulary becomes in another: surface forms to words, words to features.</summary>
sealed record VocabularyMapping(StringTable Targets, TokenStream Rows)
{
    const int EntriesAtOnce = 1024;

    public static VocabularyMapping Build(StringTable source, Func<Analyzer.WordReader> createReader, int threads)
    {
        var interner = new Interner();
        var lengths = new int[source.Count];
        var parts = new List<int>[(source.Count + EntriesAtOnce - 1) / EntriesAtOnce];
        Threads.OverRanges(threads, source.Count, EntriesAtOnce, (from, to) =>
        {
            var read = createReader();
            var targets = new List<string>();
            var part = parts[from / EntriesAtOnce] = new List<int>(EntriesAtOnce);
            for (var entry = from; entry < to; entry++)
            {
                targets.Clear();
                read(source[entry].ToString(), targets);
                lengths[entry] = targets.Count;
                foreach (var target in targets)
                    part.Add(interner.Number(target));
            }
        });

        var table = interner.Finish(out var numbers);
        var starts = TokenStream.StartsOf(lengths);
        var tokens = new int[starts[^1]];
        var next = 0;
        foreach (var part in parts)
        {
            foreach (var provisional in CollectionsMarshal.AsSpan(part))
                tokens[next++] = numbers[provisional];
        }
        return new VocabularyMapping(table, new TokenStream(starts, tokens));
    }
}
