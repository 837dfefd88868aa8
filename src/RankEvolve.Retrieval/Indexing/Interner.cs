using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Gives each distinct string a provisional number, from any thread.</summary>
sealed class Interner
{
    readonly Lock gate = new();
    readonly List<string> strings = [];
    readonly ConcurrentDictionary<string, int> numbers = new(concurrencyLevel: 1, capacity: 1 << 16);
    readonly ConcurrentDictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> lookup;

    public Interner() => lookup = numbers.GetAlternateLookup<ReadOnlySpan<char>>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Number(ReadOnlySpan<char> text) =>
        lookup.TryGetValue(text, out var number) ? number : Add(text.ToString());

    /// <summary>The strings in their final order, and the final number of each provisional one.</summary>
    public StringTable Finish(out int[] finalNumbers) => StringTable.Build(strings, out finalNumbers);

    int Add(string text)
    {
        lock (gate)
        {
            var number = numbers.GetOrAdd(text, strings.Count);
            if (number == strings.Count)
                strings.Add(text);
            return number;
        }
    }
}
