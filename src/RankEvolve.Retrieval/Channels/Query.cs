using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>An analysed query. A channel turns it into terms.</summary>
public sealed class Query
{
    readonly IndexData data;
    readonly ImmutableArray<string> forms;
    readonly Lazy<VisibleJudgments> judgments;
    QueryTokens? formTokens;
    Dictionary<string, Signal>? signals;

    internal Query(
        IndexData data,
        string text,
        ImmutableArray<string> words,
        ImmutableArray<string> forms,
        Lazy<VisibleJudgments> judgments,
        QueryEvidence evidence)
    {
        Text = text;
        this.data = data;
        this.forms = forms;
        this.judgments = judgments;
        Words = words;
        Evidence = evidence;
        Unit = UnitVector.IsZero(evidence.Vector) ? null : UnitVector.Of(evidence.Vector);
        WordTokens = QueryTokens.Find(words, data.Vocabulary);
    }

    /// <summary>As it was typed, with its case and punctuation.</summary>
    public string Text { get; }

    /// <summary>The analysed words in order, with repeats and with those that the corpus lacks.</summary>
    public ImmutableArray<string> Words { get; }

    /// <summary>What other queries' judgments say about this one. Empty where none were given.</summary>
    public JudgedQueries Judged => field ??= new JudgedQueries(BuildTime.Of(judgments), Words, Unit);

    internal QueryEvidence Evidence { get; }

    /// <summary>Its vector at length 1, if it has one.</summary>
    internal float[]? Unit { get; }

    /// <summary>Kept here unless rankers share them.</summary>
    internal Cosines? Cosines { get; set; }

    internal QueryTokens WordTokens { get; }

    internal QueryTokens FormTokens => formTokens ??= QueryTokens.Find(forms, data.Forms);

    /// <summary>Another system's scores, by the name that the dataset gives them. Empty if there are none.</summary>
    public Signal Signal(string name)
    {
        signals ??= Evidence.Signals.ToDictionary(signal => signal.Key, signal => new Signal(signal.Value));
        return signals.GetValueOrDefault(name, RankEvolve.Signal.Absent);
    }

    /// <summary>The same query as if the word had never been written. Its vector and signals stay.</summary>
    internal Query Without(string word)
    {
        var read = data.Analyzer.CreateReader();
        var rest = forms.RemoveAll(form =>
        {
            var words = new List<string>();
            read(form, words);
            return words.Contains(word);
        });
        var kept = Words.RemoveAll(other => other == word);
        return new Query(data, string.Join(' ', rest), kept, rest, judgments, Evidence) { Cosines = Cosines };
    }
}
