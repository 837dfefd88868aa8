namespace RankEvolve.Evaluation.Formats;

/// <summary>Where in a file something was read.</summary>
readonly record struct Place(string File, long Number, string Unit = "line")
{
    public InputException Error(string message, Exception? cause = null) => new($"{this}: {message}", cause);

    public override string ToString() => $"{File}, {Unit} {Number}";

    /// <summary>A value from a file, short enough for a message.</summary>
    public static string Quote(string value) =>
        $"\"{(value.Length > 60 ? value[..57] + "..." : value).ReplaceLineEndings(" ")}\"";
}
