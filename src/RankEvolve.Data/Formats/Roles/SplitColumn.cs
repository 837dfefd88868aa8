namespace RankEvolve.Data.Formats;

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
        if (split is null || Find(table, split) is not { } column)
            return null;
        var written = Array.ConvertAll(column.Values, Row.Text);
        var splits = written.Distinct().Take(8).ToList();
        if (splits.Count == 1 && split == Default)
            return null;

        var kept = splits.Contains(split, StringComparer.OrdinalIgnoreCase)
            ? Array.ConvertAll(written, text => text.Equals(split, StringComparison.OrdinalIgnoreCase))
            : Array.ConvertAll(written, text => Meaning(text) == Meaning(split));
        if (!kept.Contains(true))
        {
            throw table.Error(
                $"no row is of the split \"{split}\", only of {string.Join(", ", splits.Select(Place.Quote))}. "
                + "Pick a split by writing it after the dataset, as in \":dev\".");
        }
        if (kept.Count(one => !one) is > 0 and var rest)
            table.Skip($"{rest:N0} rows whose {Place.Quote(column.Name)} is not \"{split}\"", split == Default);
        return kept;
    }

    static InputColumn? Find(InputTable table, string split)
    {
        if (table.Free.Find(one => IsName(one.Name) && one.Filled.Distinct().Any(MayBeSplit)) is { } named)
            return table.Take("split", named, InputTable.ByName);
        var others = table.Free.FindAll(one => !table.Schema.Knows(one.Key));
        if (others.Find(one => one.Filled.TrueForAll(IsUsual) && one.Distinct > 1) is { } found)
        {
            return table.Take("split", found, "its values are splits");
        }
        if (others.Find(one => one.Key is "istest" or "istrain" && one.Distinct == 2 && one.HasZero) is not { } flag)
            return null;

        var (yes, no) = table.Take("split", flag, InputTable.ByName).Key == "istest"
            ? (Default, "train")
            : ("train", Default);
        return new InputColumn(
            flag.Name, [.. flag.Values.Select(value => GradeScale.IsZero(Row.Text(value)) ? no : yes)]);

        static bool IsUsual(string text) => Usual.Contains(Meaning(text));

        bool MayBeSplit(string text) => Meaning(text) == Meaning(split)
            || Usual.Any(usual => text.StartsWith(usual, StringComparison.OrdinalIgnoreCase));
    }

    static string Meaning(string split) => split.ToLowerInvariant() switch
    {
        "training" => "train",
        "validation" or "valid" or "val" or "development" => "dev",
        "testing" => Default,
        var other => other,
    };
}
