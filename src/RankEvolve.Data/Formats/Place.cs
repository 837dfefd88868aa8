namespace RankEvolve.Data.Formats;

/// <summary>Where in a file something was read.</summary>
readonly record struct Place(string File, long Number, string Unit = "line")
{
    /// <summary>Its position in the list that holds it, inside a record that starts at that line.</summary>
    public int Item { get; init; }

    public InputException Error(string message, Exception? cause = null) => new($"{this}: {message}", cause);

    public override string ToString() => $"{File}, {Unit} {Number}{(Item > 0 ? $", item {Item}" : "")}";

    /// <summary>A value from a file, short enough for a message.</summary>
    public static string Quote(string value) =>
        $"\"{(value.Length > 60 ? value[..57] + "..." : value).ReplaceLineEndings(" ")}\"";

    public static string Quote(IEnumerable<string> values, string separator = ", ") =>
        string.Join(separator, values.Take(12).Select(Quote));
}
