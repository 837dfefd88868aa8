using Lucene.Net.Analysis.TokenAttributes;

namespace RankEvolve;

/// <summary>Turns text into the words that are indexed and searched.</summary>
public sealed class Analyzer
{
    const string PaperName = "paper";

    readonly Func<WordReader> createReader;

    Analyzer(string name, Func<WordReader> createReader)
    {
        Name = name;
        this.createReader = createReader;
    }

    /// <summary>Adds the words of a text to a list. One thread at a time.</summary>
    internal delegate void WordReader(string text, List<string> words);

    /// <summary>Lucene's English analyzer: lower case, no stop words, Porter stems.</summary>
    public static Analyzer English { get; } = ForLanguage("english");

    /// <summary>The names that <see cref="ForLanguage"/> accepts.</summary>
    public static IReadOnlyCollection<string> Languages => LuceneAnalyzers.Names;

    /// <summary>The name under which a saved index remembers its analyzer.</summary>
    public string Name { get; }

    internal static Analyzer Paper { get; } = new(PaperName, () => new PaperWords().Read);

    /// <summary>Lucene's analyzer for a language, such as "german", "de" or "cjk".</summary>
    /// <exception cref="ArgumentException">There is no analyzer of that name.</exception>
    public static Analyzer ForLanguage(string language)
    {
        var (name, lucene) = LuceneAnalyzers.Find(language);
        return new Analyzer(name, () => (text, words) => Read(lucene.Value, text, words));
    }

    internal static Analyzer Named(string name) => name == PaperName ? Paper : ForLanguage(name);

    internal WordReader CreateReader() => createReader();

    static void Read(Lucene.Net.Analysis.Analyzer lucene, string text, List<string> words)
    {
        // .NET lower-cases the dotted capital I only under Turkish rules, and words must not depend on the system's.
        using var stream = lucene.GetTokenStream("text", text.Replace('İ', 'i'));
        var term = stream.GetAttribute<ICharTermAttribute>();
        stream.Reset();
        while (stream.IncrementToken())
            words.Add(new string(term.Buffer, 0, term.Length));
        stream.End();
    }
}
