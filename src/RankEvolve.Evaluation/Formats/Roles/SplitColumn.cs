namespace RankEvolve.Evaluation.Formats;

/// <summary>A column that says which rows are for training and which for testing.</summary>
static class SplitColumn
{
    public const string Default = "test";

    public static IReadOnlyList<string> Usual { get; } = ["train", "dev", "validation", "val", Default];

    public static bool IsName(string name) =>
        Schema.LeafKey(name) is "split" or "set" or "subset" or "partition" or "fold" or "datasplit" or "splitname";

    /// <summary>Which rows are of the split, or null if none is wanted or no column tells.</summary>
    public static bool[]? Rows(InputTable table, string? split)
    {
        if (split is null)
            return null;
        var column = table.Free.Find(one => IsName(one.Name) && one.Filled.Distinct().Any(text =>
            Is(text, split) || Usual.Any(usual => text.StartsWith(usual, StringComparison.OrdinalIgnoreCase))));
        if (table.Take("split", column, InputTable.ByName) is not { } found)
            return null;

        var kept = Array.ConvertAll(found.Values, value => Is(Row.Text(value), split));
        var splits = found.Values.Select(Row.Text).Distinct().Take(8).ToList();
        if (splits.Count == 1 && split == Default)
            return Array.ConvertAll(kept, _ => true);
        if (!kept.Contains(true))
        {
            throw table.Error(
                $"no row is of the split \"{split}\", only of {string.Join(", ", splits.Select(Place.Quote))}. "
                + "Pick a split by writing it after the dataset, as in \":dev\".");
        }
        if (kept.Count(one => !one) is > 0 and var others)
            table.Account.Skip(
                $"{others:N0} rows whose {Place.Quote(found.Name)} is not \"{split}\"", warn: split == Default);
        return kept;
    }

    static bool Is(string written, string split) => written.Equals(split, StringComparison.OrdinalIgnoreCase);
}
