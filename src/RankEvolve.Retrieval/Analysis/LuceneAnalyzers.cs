using Lucene.Net.Analysis.Standard;
using Lucene.Net.Analysis.Util;
using Lucene.Net.Util;
using LuceneAnalyzer = Lucene.Net.Analysis.Analyzer;

namespace RankEvolve;

/// <summary>Lucene's analyzers by language. Each is safe to share between threads.</summary>
static class LuceneAnalyzers
{
    /// <summary>The language whose text <see cref="UnspacedWords"/> cuts first.</summary>
    public const string Thai = "thai";

    const LuceneVersion Version = LuceneVersion.LUCENE_48;

    // The first name of each is the one that is stored and listed.
    static readonly (string Names, Lazy<LuceneAnalyzer> Analyzer)[] All =
    [
        ("arabic ar", new(() => new Lucene.Net.Analysis.Ar.ArabicAnalyzer(Version))),
        ("armenian hy", new(() => new Lucene.Net.Analysis.Hy.ArmenianAnalyzer(Version))),
        ("basque eu", new(() => new Lucene.Net.Analysis.Eu.BasqueAnalyzer(Version))),
        ("bulgarian bg", new(() => new Lucene.Net.Analysis.Bg.BulgarianAnalyzer(Version))),
        ("catalan ca", new(() => new Lucene.Net.Analysis.Ca.CatalanAnalyzer(Version))),
        ("cjk zh ja ko chinese japanese korean", new(() => new Lucene.Net.Analysis.Cjk.CJKAnalyzer(Version))),
        ("czech cs", new(() => new Lucene.Net.Analysis.Cz.CzechAnalyzer(Version))),
        ("danish da", new(() => new Lucene.Net.Analysis.Da.DanishAnalyzer(Version))),
        ("dutch nl", new(() => new Lucene.Net.Analysis.Nl.DutchAnalyzer(Version))),
        ("english en", new(() => new Lucene.Net.Analysis.En.EnglishAnalyzer(Version))),
        ("finnish fi", new(() => new Lucene.Net.Analysis.Fi.FinnishAnalyzer(Version))),
        ("french fr", new(() => new Lucene.Net.Analysis.Fr.FrenchAnalyzer(Version))),
        ("galician gl", new(() => new Lucene.Net.Analysis.Gl.GalicianAnalyzer(Version))),
        ("german de", new(() => new Lucene.Net.Analysis.De.GermanAnalyzer(Version))),
        ("greek el", new(() => new Lucene.Net.Analysis.El.GreekAnalyzer(Version))),
        ("hindi hi", new(() => new Lucene.Net.Analysis.Hi.HindiAnalyzer(Version))),
        ("hungarian hu", new(() => new Lucene.Net.Analysis.Hu.HungarianAnalyzer(Version))),
        ("indonesian id", new(() => new Lucene.Net.Analysis.Id.IndonesianAnalyzer(Version))),
        ("irish ga", new(() => new Lucene.Net.Analysis.Ga.IrishAnalyzer(Version))),
        ("italian it", new(() => new Lucene.Net.Analysis.It.ItalianAnalyzer(Version))),
        ("latvian lv", new(() => new Lucene.Net.Analysis.Lv.LatvianAnalyzer(Version))),
        ("norwegian no", new(() => new Lucene.Net.Analysis.No.NorwegianAnalyzer(Version))),
        ("persian fa", new(() => new Lucene.Net.Analysis.Fa.PersianAnalyzer(Version))),
        ("portuguese pt", new(() => new Lucene.Net.Analysis.Pt.PortugueseAnalyzer(Version))),
        ("romanian ro", new(() => new Lucene.Net.Analysis.Ro.RomanianAnalyzer(Version))),
        ("russian ru", new(() => new Lucene.Net.Analysis.Ru.RussianAnalyzer(Version))),
        ("spanish es", new(() => new Lucene.Net.Analysis.Es.SpanishAnalyzer(Version))),
        ("swedish sv", new(() => new Lucene.Net.Analysis.Sv.SwedishAnalyzer(Version))),
        ($"{Thai} th", new(() => new StandardAnalyzer(Version, CharArraySet.Empty))),
        ("turkish tr", new(() => new Lucene.Net.Analysis.Tr.TurkishAnalyzer(Version))),
        ("none", new(() => new StandardAnalyzer(Version, CharArraySet.Empty))),
    ];

    public static IReadOnlyCollection<string> Names => [.. All.Select(entry => entry.Names.Split(' ')[0])];

    public static (string Name, Lazy<LuceneAnalyzer> Analyzer) Find(string language)
    {
        foreach (var (names, analyzer) in All)
        {
            if (names.Split(' ').Contains(language.Trim(), StringComparer.OrdinalIgnoreCase))
                return (names.Split(' ')[0], analyzer);
        }
        throw new ArgumentException(
            $"There is no analyzer for \"{language}\". Use one of: {string.Join(", ", Names)}.");
    }
}
