using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>A query in one vocabulary. A negative number n stands for the text <c>Unknown[~n]</c>.</summary>
sealed record QueryTokens(int[] Numbers, List<string> Unknown)
{
    public static QueryTokens Find(ImmutableArray<string> texts, StringTable vocabulary)
    {
        var tokens = new QueryTokens(new int[texts.Length], []);
        for (var i = 0; i < texts.Length; i++)
            tokens.Numbers[i] = NumberOf(texts[i], vocabulary, tokens.Unknown);
        return tokens;
    }

    public static int NumberOf(string text, StringTable vocabulary, List<string> unknown)
    {
        if (vocabulary.Find(text) is >= 0 and var number)
            return number;
        unknown.Add(text);
        return ~(unknown.Count - 1);
    }
}
