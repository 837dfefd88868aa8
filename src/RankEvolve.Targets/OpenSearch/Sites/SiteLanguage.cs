namespace RankEvolve.Targets.OpenSearch;

/// <summary>Tells which of our languages suits an index.</summary>
static class SiteLanguage
{
    const double ProseShare = 0.1;

    // Stemmers and tokenizers that do not have their language's name.
    static readonly Dictionary<string, string> OtherNames = new()
    {
        ["porter"] = "english",
        ["kstem"] = "english",
        ["brazilian"] = "portuguese",
        ["kuromoji"] = "cjk",
        ["nori"] = "cjk",
        ["smartcn"] = "cjk",
    };

    /// <summary>The language that an analysis names, or else the one with most stop words in some texts.</summary>
    public static string Of(string analysis, IEnumerable<string> texts)
    {
        var names = Analyzer.Languages.Except(["none"]).ToDictionary(name => name).Concat(OtherNames);
        var named = names.FirstOrDefault(name => analysis.Contains(name.Key, StringComparison.Ordinal)).Value;
        return named ?? ByStopWords([.. texts.SelectMany(text => text.ToLowerInvariant().Split(' '))]);
    }

    static string ByStopWords(List<string> words)
    {
        // English comes first, since it wins a tie and cjk has much the same list.
        var counts = Analyzer.Languages.Except(["cjk"]).Prepend(Analyzer.English.Name)
            .Select(language => (language, Count: words.Count(StopWords.Dropped(language).ToHashSet().Contains)));
        var (best, count) = counts.MaxBy(one => one.Count);
        return count > ProseShare * words.Count ? best : Analyzer.English.Name;
    }
}
