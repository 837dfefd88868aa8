using System.Text.Json.Serialization;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Operations.Searching;

/// <param name="Word">As the query has it.</param>
/// <param name="Term">As the analyzer made it.</param>
/// <param name="Loss">The score that a hit loses when the query lacks the word.</param>
sealed record WordWorth(string Word, string Term, float Loss);

/// <summary>A hit, with what a reader needs to judge it.</summary>
sealed record SearchHit(string Id, float Score, string Title, [property: JsonIgnore] Snippet Snippet)
{
    const int LongestTitle = 200;

    [JsonPropertyName("snippet")]
    public string SnippetText => Snippet.ToString();

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Fields { get; init; }

    /// <summary>A value that the document lacks is null.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double?>? Attributes { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<WordWorth>? Explain { get; init; }

    /// <exception cref="RankerFailedException">The ranker threw.</exception>
    public static List<SearchHit> Search(
        IndexedCorpus corpus, CompiledRanker ranker, JudgmentSet learned, SearchQuery asked, int top, bool explain)
    {
        using var loaded = new LoadedRanker(ranker.Assembly, ranker.Symbols);
        var searcher = Guarded(() => corpus.Index.Use(loaded.Create, learned));

        // The index keeps no text, so the documents are read again, as far as the last hit.
        return Search(corpus.Index, searcher, Read, asked, top, explain);

        IEnumerable<Document> Read(IReadOnlySet<string> ids) => corpus.Documents
            .Where(document => ids.Contains(document.Id)).DistinctBy(document => document.Id).Take(ids.Count);
    }

    /// <summary>Searches with a ranker that is already at work. <paramref name="read"/> gets the hits' ids.</summary>
    /// <exception cref="RankerFailedException">The ranker threw.</exception>
    public static List<SearchHit> Search(
        SearchIndex index,
        Searcher searcher,
        Func<IReadOnlySet<string>, IEnumerable<Document>> read,
        SearchQuery asked,
        int top,
        bool explain)
    {
        var query = Parse(searcher, asked);
        var (hits, without) = Guarded(() =>
            Rank(searcher, query, Math.Min(top, index.Count), explain ? [.. query.Words.Distinct()] : []));
        var documents = read(hits.Select(hit => index.Id(hit.Doc)).ToHashSet()).ToDictionary(document => document.Id);
        var forms = SurfaceForms.Of(explain ? asked.Text : "");
        var typed = forms.Select(form => (Form: form, index.Parse(form).Words)).ToList();
        return [.. hits.Select(Shown)];

        SearchHit Shown(ScoredDoc hit, int place)
        {
            var document = documents[index.Id(hit.Doc)];
            var (title, body) = TitleAndText(document);
            var attributes = document.Attributes.ToDictionary(one => one.Key, one => Known(one.Value));
            var words =
                without.Select(one => new WordWorth(AsTyped(one.Term), one.Term, hit.Score - one.Scores[place]));
            return new SearchHit(document.Id, hit.Score, title, Snippet.Of(body, query, index.Data.Analyzer))
            {
                Fields = document.Fields.Count > 0 ? document.Fields : null,
                Attributes = attributes.Count > 0 ? attributes : null,
                Explain = explain ? [.. words] : null,
            };
        }

        static double? Known(double value) => double.IsNaN(value) ? null : value;

        string AsTyped(string term) => typed.Find(form => form.Words is [var only] && only == term).Form ?? term;
    }

    static Query Parse(Searcher searcher, SearchQuery asked)
    {
        try
        {
            return searcher.Parse(asked);
        }
        catch (ArgumentException error)
        {
            throw new InputException(error.Message, error);
        }
    }

    /// <summary>Of several fields, the first stands for the title if it is short enough to be one.</summary>
    static (string Title, string Text) TitleAndText(Document document) => document.Fields.Values.ToList() switch
    {
        [] => (document.Title, document.Text),
        [{ Length: <= LongestTitle } first, _, ..] all => (first, Joined(all[1..])),
        var all => ("", Joined(all)),
    };

    static string Joined(List<string> fields) => string.Join(" · ", fields.Where(text => text.Length > 0));

    static (ScoredDoc[] Hits, List<(string Term, float[] Scores)> Without) Rank(
        Searcher searcher, Query query, int top, List<string> terms)
    {
        var hits = searcher.Rank(query, [], top);
        var docs = Array.ConvertAll(hits, hit => hit.Doc);
        var without = terms.ConvertAll(term => (Term: term, Scores: searcher.ScoresOf(query.Without(term), docs)));
        return without.Find(one => !one.Scores.All(float.IsFinite)).Term is { } vital
            ? throw new ArithmeticException($"Without \"{vital}\" a score is not a finite number.")
            : (hits, without);
    }

    static T Guarded<T>(Func<T> rankersWork)
    {
        try
        {
            return rankersWork();
        }
        catch (Exception error)
        {
            throw new RankerFailedException(FailureKind.Threw, LoadedRanker.Describe(error));
        }
    }
}
