namespace RankEvolve.Data.Formats;

/// <summary>The characters that move a terminal's cursor or reorder the text around them.</summary>
static class Controls
{
    public static bool Contains(char c) => char.IsControl(c)
        || c is '\u061C' or '\u200E' or '\u200F' or (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
