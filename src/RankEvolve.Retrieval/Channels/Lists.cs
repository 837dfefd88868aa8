namespace RankEvolve;

/// <summary>Many lists in one array, by number. A number past the last has an empty list.</summary>
sealed class Lists<TItem>
{
    readonly int[] starts;
    readonly TItem[] items;

    /// <summary>Each list keeps the order in which its items come.</summary>
    public Lists(IEnumerable<(int List, TItem Item)> entries)
    {
        var all = entries.ToArray();
        var sizes = new int[all.Length == 0 ? 0 : all.Max(entry => entry.List) + 1];
        foreach (var (list, _) in all)
            sizes[list]++;
        starts = TokenStream.StartsOf(sizes);

        items = new TItem[all.Length];
        int[] next = [.. starts];
        foreach (var (list, item) in all)
            items[next[list]++] = item;
    }

    public int Count => starts.Length - 1;

    public ReadOnlySpan<TItem> this[int list] =>
        (uint)list < (uint)Count ? items.AsSpan(starts[list]..starts[list + 1]) : [];
}
