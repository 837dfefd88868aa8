using System.Collections.Concurrent;
using System.Collections.Frozen;
using Lucene.Net.Analysis.Nl;
using Lucene.Net.Analysis.Snowball;
using Lucene.Net.Analysis.Util;
using Lucene.Net.Util;

namespace RankEvolve;

/// <summary>Each language's function words, from Lucene.</summary>
static class StopWords
{
    static readonly ConcurrentDictionary<string, FrozenSet<string>> Known = [];

    /// <summary>Those that the language's analyzer drops.</summary>
    public static IEnumerable<string> Dropped(string language) =>
        LuceneAnalyzers.Find(language).Analyzer.Value is StopwordAnalyzerBase usual
            ? usual.StopwordSet
            : DutchAnalyzer.DefaultStopSet;

    /// <summary>All of them, in any case, and the stems of those that the analyzer keeps.</summary>
    public static FrozenSet<string> Of(Analyzer analyzer) => Known.GetOrAdd(analyzer.StoredName, _ =>
    {
        var isEnglish = analyzer.Name == Analyzer.English.Name || analyzer == Analyzer.Paper;
        List<string> words = isEnglish ? [.. Dropped("english"), .. Snowball()] : [.. Dropped(analyzer.Name)];
        analyzer.CreateReader()(string.Join(' ', words), words);
        return words.ToFrozenSet(StringComparer.OrdinalIgnoreCase);
    });

    // The English analyzer drops 33 words, and keeps "what", "how" and "you". The others drop hundreds.
    static CharArraySet Snowball()
    {
        var list = typeof(SnowballFilter).Assembly
            .GetManifestResourceStream("Lucene.Net.Analysis.Common.Analysis.Snowball.english_stop.txt");
        using var reader = new StreamReader(list!);
        return WordlistLoader.GetSnowballWordSet(reader, LuceneVersion.LUCENE_48);
    }
}
