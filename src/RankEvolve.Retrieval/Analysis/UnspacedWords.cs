using System.Text;
using System.Text.RegularExpressions;
using ICU4N.Globalization;
using ICU4N.Text;

namespace RankEvolve;

/// <summary>Cuts Thai, Lao, Burmese and Khmer, which are written without spaces, by ICU's dictionaries.</summary>
static partial class UnspacedWords
{
    // The dictionaries look a few words ahead, so pieces of this length are cut as the whole would be, but at the ends.
    [GeneratedRegex(@"[\u0E00-\u0EFF\u1000-\u109F\u1780-\u17FF]{1,10000}")]
    private static partial Regex Run();

    static readonly ThreadLocal<BreakIterator> Breaks =
        new(() => BreakIterator.GetWordInstance(UCultureInfo.InvariantCulture));

    /// <summary>The text with a space after each word of those scripts.</summary>
    public static string Spaced(string text) => Run().Replace(text, run =>
    {
        var breaks = Breaks.Value!;
        breaks.SetText(run.Value);
        var spaced = new StringBuilder();
        for (int start = breaks.First(), end; (end = breaks.Next()) != BreakIterator.Done; start = end)
            spaced.Append(run.ValueSpan[start..end]).Append(' ');
        return spaced.ToString();
    });
}
