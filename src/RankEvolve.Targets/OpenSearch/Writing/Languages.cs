using System.Text.Json.Nodes;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>Each language's analyzer, taken apart so that more filters can follow it.</summary>
static class Languages
{
    const string Usual = "lowercase stop stemmer:*";

    // A filter's type, with its main setting after a colon. "*" is the language's name.
    static readonly Dictionary<string, string> Chains = new()
    {
        ["arabic"] = "lowercase stop arabic_normalization stemmer:*",
        ["catalan"] = "elision:d,l,m,n,s,t lowercase stop stemmer:*",
        ["cjk"] = "cjk_width lowercase cjk_bigram stop",
        ["dutch"] = "lowercase stop stemmer_override:fiets=>fiets,bromfiets=>bromfiets,ei=>eier,kind=>kinder stemmer:*",
        ["english"] = "stemmer:possessive_english lowercase stop stemmer:*",
        ["french"] = "elision:l,m,t,qu,n,s,j,d,c,jusqu,quoiqu,lorsqu,puisqu lowercase stop stemmer:light_*",
        ["german"] = "lowercase stop german_normalization stemmer:light_*",
        ["greek"] = "lowercase:* stop stemmer:*",
        ["hindi"] = "lowercase indic_normalization hindi_normalization stop stemmer:*",
        ["irish"] = "stop:h,n,t elision:d,m,b lowercase:* stop stemmer:*",
        ["italian"] = "elision:c,l,all,dall,dell,nell,sull,coll,pell,gl,agl,dagl,degl,negl,sugl,un,m,t,s,v,d "
            + "lowercase stop stemmer:light_*",
        ["none"] = "lowercase",
        ["persian"] = "lowercase arabic_normalization persian_normalization stop",
        ["portuguese"] = "lowercase stop stemmer:light_*",
        ["spanish"] = "lowercase stop stemmer:light_*",
        ["turkish"] = "apostrophe lowercase:* stop stemmer:*",
    };

    /// <summary>The filters after the standard tokenizer, each a built-in one's name or a definition.</summary>
    public static IEnumerable<(string Name, JsonObject? Definition)> Filters(string language) =>
        from step in Chains.GetValueOrDefault(language, Usual).Replace("*", language).Split(' ')
        select step.Split(':') switch
        {
            ["stop"] => ($"{language}_stop", Filter("stop", "stopwords", StopWords(language))),
            ["stop", var words] =>
                ($"{language}_hyphens", Filter("stop", "stopwords", words.Split(','), anyCase: "ignore_case")),
            ["elision", var articles] =>
                ($"{language}_elision", Filter("elision", "articles", articles.Split(','), anyCase: "articles_case")),
            ["stemmer_override", var rules] =>
                ($"{language}_stems", Filter("stemmer_override", "rules", rules.Split(','))),
            [var type, var name] => ($"{name}_{type}", new JsonObject { ["type"] = type, ["language"] = name }),
            _ => (step, null),
        };

    /// <summary>What the language's analyzer reads as a space before it cuts words.</summary>
    public static string? Spaces(string language) => language == "persian" ? @"\u200C" : null;

    // Ours are written out, because Lucene's lists have changed between its versions.
    static IEnumerable<string> StopWords(string language) =>
        RankEvolve.StopWords.Dropped(language).Order(StringComparer.Ordinal);

    static JsonObject Filter(string type, string list, IEnumerable<string> words, string? anyCase = null)
    {
        var filter = new JsonObject { ["type"] = type };
        filter[list] = Json.List(words);
        if (anyCase is not null)
            filter[anyCase] = true;
        return filter;
    }
}
