using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Splits text at white space and trims the punctuation around each piece. No analyzer makes a word across these
/// borders, so analysing each distinct piece once gives the same words as analysing the whole text.
/// </summary>
ref struct SurfaceForms(ReadOnlySpan<char> text)
{
    readonly ReadOnlySpan<char> text = text;
    int position;

    public ReadOnlySpan<char> Current { get; private set; }

    public static List<string> Of(string text)
    {
        var forms = new List<string>();
        foreach (var form in new SurfaceForms(text))
            forms.Add(form.ToString());
        return forms;
    }

    public readonly SurfaceForms GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        var start = position;
        while (start < text.Length && (text[start] <= ' ' || IsPunctuation(text[start])))
            start++;
        if (start == text.Length)
            return false;

        var length = text[start..].IndexOfAnyInRange('\0', ' ');
        var end = position = length < 0 ? text.Length : start + length;
        while (IsPunctuation(text[end - 1]))
            end--;
        Current = text[start..end];
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool IsPunctuation(char c) =>
        c is '.' or ',' or ';' or ':' or '!' or '?' or '"' or '\'' or '(' or ')' or '[' or ']' or '{' or '}';
}
