namespace RankEvolve;

/// <summary>What each entry of one vocabulary becomes in another: surface forms to words, words to features.</summary>
sealed record VocabularyMapping(StringTable Targets, TokenStream Rows)
{
    const int EntriesAtOnce = 512;

    public static VocabularyMapping Read(ArrayReader file) => new(file.Table(), file.Rows());

    public void Write(ArrayWriter file)
    {
        file.Table(Targets);
        file.Rows(Rows);
    }

    public static VocabularyMapping Build(StringTable source, Func<Analyzer.WordReader> createReader, int threads)
    {
        using var interners = new ThreadLocal<Interner>(() => new Interner(), trackAllValues: true);
        var lengths = new int[source.Count];
        var parts = new (Interner Interner, List<int> Numbers)[(source.Count + EntriesAtOnce - 1) / EntriesAtOnce];
        Threads.OverRanges(threads, source.Count, EntriesAtOnce, (from, to) =>
        {
            var read = createReader();
            var targets = new List<string>();
            var (interner, numbers) = parts[from / EntriesAtOnce] = (interners.Value!, new List<int>(EntriesAtOnce));
            for (var entry = from; entry < to; entry++)
            {
                targets.Clear();
                read(source[entry].ToString(), targets);
                lengths[entry] = targets.Count;
                foreach (var target in targets)
                    numbers.Add(interner.Number(target));
            }
        });

        var table = StringMerge.Of([.. interners.Values], threads);
        var starts = TokenStream.StartsOf(lengths);
        var tokens = new int[starts[^1]];
        var next = 0;
        foreach (var (interner, numbers) in parts)
        {
            foreach (var provisional in numbers)
                tokens[next++] = interner.FinalNumbers[provisional];
        }
        return new VocabularyMapping(table, new TokenStream(starts, tokens));
    }
}
