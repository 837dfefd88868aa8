using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>An analysed query. A channel turns it into terms.</summary>
public sealed class Query
{
    readonly IndexData data;
    readonly ImmutableArray<string> forms;
    QueryTokens? formTokens;

    internal Query(IndexData data, string text, ImmutableArray<string> words, ImmutableArray<string> forms)
    {
        Text = text;
        this.data = data;
        this.forms = forms;
        Words = words;
        WordTokens = QueryTokens.Find(words, data.Vocabulary);
    }

    /// <summary>As it was typed, with its case and punctuation.</summary>
    public string Text { get; }

    /// <summary>The analysed words in order, with repeats and with those that the corpus lacks.</summary>
    public ImmutableArray<string> Words { get; }

    internal QueryTokens WordTokens { get; }

    internal QueryTokens FormTokens => formTokens ??= QueryTokens.Find(forms, data.Forms);

    /// <summary>The same query as if the word had never been written.</summary>
    internal Query Without(string word)
    {
        var read = data.Analyzer.CreateReader();
        var rest = forms.RemoveAll(form =>
        {
            var words = new List<string>();
            read(form, words);
            return words.Contains(word);
        });
        return new Query(data, string.Join(' ', rest), Words.RemoveAll(other => other == word), rest);
    }
}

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
