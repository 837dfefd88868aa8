using System.Text;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Says when the queries' words miss the documents', and what is likely to mend that.</summary>
sealed class MatchCheck(SearchIndex index, DocumentPlan? plan, IReadOnlyList<JudgedQuery> queries)
{
    const int MostQueries = 200;
    const int MostForms = 100_000;
    const double ManyUnmatched = 0.2;
    const double ManyMended = 0.05;

    /// <summary>The letters of a script, and the language to ask for.</summary>
    /// <remarks>Most analyzers cannot cut a script that has no spaces into words at all.</remarks>
    sealed record Script(string Name, string Language, bool IsUnspaced, params (char First, char Last)[] Ranges)
    {
        public bool Writes(string text)
        {
            var letters = text.Where(char.IsLetter).Take(200).ToList();
            return 2 * letters.Count(c => Ranges.Any(range => c >= range.First && c <= range.Last)) > letters.Count;
        }
    }

    static readonly Script[] Scripts =
    [
        new("Thai or Lao", "thai", true, ('\u0E00', '\u0EFF')),
        new("Burmese", "thai", true, ('\u1000', '\u109F')),
        new("Khmer", "thai", true, ('\u1780', '\u17FF')),
        new("Korean", "korean", true, ('\uAC00', '\uD7AF'), ('\u1100', '\u11FF')),
        new("Chinese or Japanese", "cjk", true, ('\u3040', '\u30FF'), ('\u3400', '\u9FFF')),
        new("Cyrillic", "russian", false, ('\u0400', '\u04FF')),
        new("Arabic", "arabic", false, ('\u0600', '\u06FF')),
        new("Greek", "greek", false, ('\u0370', '\u03FF')),
        new("Devanagari", "hindi", false, ('\u0900', '\u097F')),
    ];

    readonly Analyzer analyzer = index.Data.Analyzer;
    readonly List<string> texts = [.. queries.Take(MostQueries).Select(query => query.Text).Where(text => text != "")];

    public IEnumerable<string> Notices()
    {
        var words = texts.ConvertAll(text => Words(analyzer, text));
        var unmatched = Enumerable.Range(0, texts.Count).Where(at => !words[at].Exists(IsIndexed)).ToList();
        var isMany = unmatched.Count >= Math.Max(3, ManyUnmatched * texts.Count);
        var cause = WrongLanguage() ?? Unfolded(words);
        if (isMany)
        {
            cause ??= OtherFields([.. unmatched.Select(at => words[at])]) ?? OtherScript();
            var example = Place.Quote(texts[unmatched[0]]);
            yield return $"{unmatched.Count} of {Sample} match no document, such as {example}. {cause}";
        }
        else if (cause is not null)
        {
            yield return cause;
        }
    }

    string Sample => queries.Count > MostQueries ? $"the first {texts.Count} queries" : $"{texts.Count} queries";

    static List<string> Words(Analyzer analyzer, string text)
    {
        var words = new List<string>();
        analyzer.CreateReader()(text, words);
        return words;
    }

    static Script? ScriptOf(List<string> texts) => Array.Find(
        Scripts, script => 2 * texts.Count(text => !Ascii.IsValid(text) && script.Writes(text)) > texts.Count);

    bool IsIndexed(string word) => index.Data.Vocabulary.Find(word) >= 0;

    string? WrongLanguage()
    {
        if (ScriptOf(texts) is not { } script || Analyzer.ForLanguage(script.Language).Name == analyzer.Name)
            return null;

        // Several languages share a script, so one that the user chose is taken to be right.
        if (!script.IsUnspaced && analyzer.Name != Analyzer.English.Name)
            return null;
        var harm = script.IsUnspaced ? "cannot cut into words" : "has no stems for";
        return $"The queries are in {script.Name} script, which the language {analyzer.Name} {harm}. "
            + $"Add --language {script.Language}{(script.IsUnspaced ? "" : ", or whichever language it is")}.";
    }

    string? Unfolded(List<List<string>> words)
    {
        var missing = words.ConvertAll(some => some.FindAll(word => !IsIndexed(word)));
        var many = Math.Max(2, ManyMended * texts.Count);
        if (analyzer.FoldsAccents || analyzer == Analyzer.Paper || missing.Count(some => some.Count > 0) < many)
            return null;

        var folding = analyzer.FoldingAccents();
        var gained = FoldableForms().SelectMany(form => Words(folding, form)).ToHashSet();
        var mended = texts.Where((text, at) => missing[at].Count > 0 && IsMended(text, words[at])).ToList();
        return mended.Count < many ? null
            : $"In {mended.Count} of {Sample}, such as {Place.Quote(mended[0])}, a word differs from the documents' "
                + "only by accents, ligatures or soft hyphens. To match them, add \"fold_accents: true\" to the "
                + "dataset in a configuration.";

        bool IsMended(string text, List<string> before) =>
            Words(folding, text).Count(word => IsIndexed(word) || gained.Contains(word)) > before.Count(IsIndexed);
    }

    IEnumerable<string> FoldableForms()
    {
        var forms = index.Data.Forms;
        for (var at = 0; at < Math.Min(forms.Count, MostForms); at++)
        {
            if (!Ascii.IsValid(forms[at]) && forms[at].ToString() is var form && UnicodeText.Folded(form) != form)
                yield return form;
        }
    }

    string? OtherFields(List<List<string>> unmatched)
    {
        if (plan is null)
            return null;
        var unused = plan.Columns.Where(column => plan.File.UnusedColumns.Contains(column.Name));
        var holding = unused.Where(HoldsSome).Select(column => column.Name).ToList();
        if (holding.Count == 0)
            return null;
        var fields = string.Join(',', plan.File.ColumnsOf("title", "text", "field").Concat(holding));
        return $"Their words are in {Place.Quote(holding)}, which is not searched. Add --fields {Place.Quote(fields)}.";

        bool HoldsSome(InputColumn column)
        {
            var held = column.Filled.SelectMany(text => Words(analyzer, text)).ToHashSet();
            return 4 * unmatched.Count(words => words.Exists(held.Contains)) >= unmatched.Count;
        }
    }

    string OtherScript()
    {
        var asked = ScriptOf(texts);
        var written = ScriptOf([.. Enumerable.Range(0, Math.Min(index.Count, 20)).Select(index.Text)]);
        return asked != written
            ? $"They are in {asked?.Name ?? "Latin"} script, and the documents in {written?.Name ?? "Latin"}."
            : $"Check that they are words and not ids, and in the documents' language. {FilePlan.SeeInspect}";
    }
}
