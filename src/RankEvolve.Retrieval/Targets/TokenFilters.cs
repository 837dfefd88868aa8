using System.Text.RegularExpressions;

namespace RankEvolve;

/// <summary>Channels that a Lucene analyzer can make too, so that a ranker built on them can be shipped.</summary>
public static partial class TokenFilters
{
    /// <summary>Where a name is cut. It means the same to Java's regular expressions as to .NET's.</summary>
    internal const string PartBorder =
        @"[_.]|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=\p{L})(?=\p{Nd})|(?<=\p{Nd})(?=\p{L})";

    /// <summary>The words of the whole text, after cutting up names such as getValue, max_size and fy2019.</summary>
    public static Channel WordParts(this Corpus corpus) => corpus.Surface.Derive(
        (form, words) => words.AddRange(corpus.Analyze(PartBorders().Replace(form, " "))), nameof(WordParts));

    /// <summary>Each token in lower case.</summary>
    public static Channel Lowercase(this Channel channel) =>
        channel.Derive((token, lower) => lower.Add(token.ToLowerInvariant()), nameof(Lowercase));

    /// <summary>Each token cut to at most this many characters.</summary>
    public static Channel Prefixes(this Channel channel, int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(length);
        return channel.Derive((token, cut) => cut.Add(token[..Math.Min(token.Length, length)]), $"Prefixes {length}");
    }

    /// <summary>Each token's runs of this many characters, with "^" to mark its beginning.</summary>
    public static Channel Grams(this Channel channel, int size)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        return channel.Derive((token, runs) => runs.AddRange(Runs("^" + token, size)), $"Grams {size}");
    }

    /// <summary>The channel as OpenSearch keeps it. For the constructor.</summary>
    public static IndexedChannel Indexed(this Channel channel) => new(channel);

    // Lucene counts a surrogate pair as one character here.
    static IEnumerable<string> Runs(string text, int size)
    {
        var starts = new List<int>(text.Length + 1);
        for (var at = 0; at <= text.Length; at++)
        {
            if (at == text.Length || !char.IsLowSurrogate(text[at]))
                starts.Add(at);
        }
        for (var first = 0; first < starts.Count - size; first++)
            yield return text[starts[first]..starts[first + size]];
    }

    [GeneratedRegex(PartBorder)]
    private static partial Regex PartBorders();
}
