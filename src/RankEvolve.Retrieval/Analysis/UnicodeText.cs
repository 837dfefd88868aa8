using System.Globalization;
using System.Text;
using Lucene.Net.Analysis.Miscellaneous;

namespace RankEvolve;

/// <summary>Gives text that looks the same the same characters.</summary>
static class UnicodeText
{
    const char FirstMark = '\u0300';

    // Unicode's stream-safe text has no more marks in a row, and no language needs them.
    const int MostMarks = 30;

    /// <summary>
    /// Normalisation form C. <see cref="string.Normalize()"/> does nothing under invariant globalization, and
    /// elsewhere follows the system's version of Unicode, on which an index must not depend.
    /// </summary>
    public static string Composed(string text)
    {
        if (text.AsSpan().IndexOfAnyExceptInRange('\0', (char)(FirstMark - 1)) is not (var first and >= 0))
            return text;
        foreach (var rune in text.AsSpan(first).EnumerateRunes())
        {
            if (rune.Value >= FirstMark && MayChange(rune))
                return InPieces(text, ADRaffy.ENSNormalize.ENSNormalize.NF.NFC);
        }
        return text;
    }

    /// <summary>Normalisation form D, in which macOS has written the names of files.</summary>
    public static string Decomposed(string text) =>
        Ascii.IsValid(text) ? text : InPieces(text, ADRaffy.ENSNormalize.ENSNormalize.NF.NFD);

    /// <summary>Latin letters without their accents, as Lucene folds them, and no soft hyphens.</summary>
    public static string Folded(string text)
    {
        if (Ascii.IsValid(text))
            return text;
        text = text.Replace("\u00AD", "");
        var folded = new char[4 * text.Length];
        return new string(folded, 0, ASCIIFoldingFilter.FoldToASCII(text.ToCharArray(), 0, folded, 0, text.Length));
    }

    // Sorting a run of marks takes time that grows with its square.
    static string InPieces(string text, Func<string, string> normalize)
    {
        var normal = new StringBuilder();
        var (start, at, marks) = (0, 0, 0);
        foreach (var rune in text.EnumerateRunes())
        {
            marks = IsMark(rune) ? marks + 1 : 0;
            if (marks > MostMarks)
            {
                normal.Append(normalize(text[start..at]));
                (start, marks) = (at, 1);
            }
            at += rune.Utf16SequenceLength;
        }
        return normal.Append(normalize(text[start..])).ToString();
    }

    static bool IsMark(Rune rune) =>
        Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    // Marks, Hangul's vowels and finals, and the blocks with characters that stand for others.
    static bool MayChange(Rune rune) => IsMark(rune)
        || rune.Value is 0x374 or 0x37E or 0x387 or (>= 0x958 and <= 0xF69) or (>= 0x1161 and <= 0x11C2)
            or (>= 0x1F71 and <= 0x2001) or (>= 0x2126 and <= 0x212B) or 0x2329 or 0x232A or 0x2ADC
            or (>= 0xF900 and <= 0xFB4E) or (>= 0x1D15E and <= 0x1D1C0) or (>= 0x2F800 and <= 0x2FA1D);
}
