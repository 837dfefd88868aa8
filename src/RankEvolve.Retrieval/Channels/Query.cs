using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>An analysed query. A channel turns it into terms.</summary>
public sealed class Query
{
    readonly IndexData data;
    readonly ImmutableArray<string> forms;
    readonly Lazy<VisibleJudgments> judgments;
    QueryTokens? formTokens;

    internal Query(
        IndexData data,
        string text,
        ImmutableArray<string> words,
        ImmutableArray<string> forms,
        Lazy<VisibleJudgments> judgments)
    {
        Text = text;
        this.data = data;
        this.forms = forms;
        this.judgments = judgments;
        Words = words;
        WordTokens = QueryTokens.Find(words, data.Vocabulary);
    }

    /// <summary>As it was typed, with its case and punctuation.</summary>
    public string Text { get; }

    /// <summary>The analysed words in order, with repeats and with those that the corpus lacks.</summary>
    public ImmutableArray<string> Words { get; }

    /// <summary>What other queries' judgments say about this one. Empty where none were given.</summary>
    public JudgedQueries Judged => field ??= new JudgedQueries(BuildTime.Of(judgments), Words);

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
        return new Query(data, string.Join(' ', rest), Words.RemoveAll(other => other == word), rest, judgments);
    }
}
