using Lucene.Net.Analysis.TokenAttributes;

namespace RankEvolve;

/// <summary>Turns text into the words that are indexed and searched.</summary>
public sealed class Analyzer
{
    const string PaperName = "paper";
    const string ComposedMark = "nfc";
    const string FoldedMark = "folded";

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

    /// <summary>The language, as <see cref="Languages"/> spells it.</summary>
    public string Name { get; }

    /// <summary>Whether "café" is read as "cafe".</summary>
    internal bool FoldsAccents { get; private init; }

    /// <summary>All that <see cref="Named"/> needs to make this analyzer again.</summary>
    internal string StoredName =>
        Name + (Composes ? $" {ComposedMark}" : "") + (FoldsAccents ? $" {FoldedMark}" : "");

    internal static Analyzer Paper { get; } = new(PaperName, () => new PaperWords().Read);

    // False for the paper's analyzer, and for that of an index in format 1.
    bool Composes { get; init; }

    /// <summary>Lucene's analyzer for a language, such as "german", "de" or "cjk".</summary>
    /// <exception cref="ArgumentException">There is no analyzer of that name.</exception>
    public static Analyzer ForLanguage(string language) => Of(language, composes: true, foldsAccents: false);

    internal static Analyzer Named(string stored) => stored == PaperName
        ? Paper
        : stored.Split(' ') switch
        {
            [var language] => Of(language, composes: false, foldsAccents: false),
            [var language, ComposedMark] => Of(language, composes: true, foldsAccents: false),
            [var language, ComposedMark, FoldedMark] => Of(language, composes: true, foldsAccents: true),
            _ => throw new ArgumentException($"There is no analyzer called \"{stored}\"."),
        };

    internal Analyzer FoldingAccents() => Of(Name, composes: true, foldsAccents: true);

    /// <summary>The text in the form in which this analyzer compares it.</summary>
    internal string Normalize(string text) => Composes ? UnicodeText.Composed(text) : text;

    internal WordReader CreateReader()
    {
        var read = createReader();

        // Accents go first, because a stemmer may treat "crème" and "creme" differently.
        return (text, words) => read(FoldsAccents ? UnicodeText.Folded(Normalize(text)) : Normalize(text), words);
    }

    static Analyzer Of(string language, bool composes, bool foldsAccents)
    {
        var (name, lucene) = LuceneAnalyzers.Find(language);
        Func<string, string> spaced = name == LuceneAnalyzers.Thai ? UnspacedWords.Spaced : text => text;
        return new Analyzer(name, () => (text, words) => Read(lucene.Value, spaced(text), words))
        {
            Composes = composes,
            FoldsAccents = foldsAccents,
        };
    }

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
