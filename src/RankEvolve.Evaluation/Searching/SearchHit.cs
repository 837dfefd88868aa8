using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Datasets;

namespace RankEvolve.Evaluation.Searching;

/// <param name="Word">As the query has it.</param>
/// <param name="Term">As the analyzer made it.</param>
/// <param name="Loss">The score that a hit loses when the query lacks the word.</param>
sealed record WordWorth(string Word, string Term, float Loss);

/// <summary>A hit, with what a reader needs to judge it.</summary>
sealed record SearchHit(string Id, float Score, string Title, Snippet Snippet, IReadOnlyList<WordWorth> Words)
{
    /// <exception cref="RankerFailedException">The ranker threw.</exception>
    public static List<SearchHit> Search(
        IndexedCorpus corpus, CompiledRanker ranker, string text, int top, bool explain)
    {
        var index = corpus.Index;
        var query = index.Parse(text);
        var (hits, without) = Rank(index, ranker, query, top, explain ? [.. query.Words.Distinct()] : []);

        // The index keeps no text, so the documents are read again, as far as the last hit.
        var ids = hits.Select(hit => index.Id(hit.Doc)).ToHashSet();
        var documents = corpus.Documents.Where(document => ids.Contains(document.Id))
            .DistinctBy(document => document.Id).Take(ids.Count).ToDictionary(document => document.Id);
        var typed = SurfaceForms.Of(text).Select(form => (Form: form, index.Parse(form).Words)).ToList();
        return
        [
            .. from hit in hits.Index()
               let document = documents[index.Id(hit.Item.Doc)]
               select new SearchHit(
                   document.Id,
                   hit.Item.Score,
                   document.Title,
                   Snippet.Of(document.Text, query, index.Data.Analyzer),
                   [.. without.Select(one =>
                       new WordWorth(AsTyped(one.Term), one.Term, hit.Item.Score - one.Scores[hit.Index]))]),
        ];

        string AsTyped(string term) => typed.Find(form => form.Words is [var only] && only == term).Form ?? term;
    }

    static (ScoredDoc[] Hits, List<(string Term, float[] Scores)> Without) Rank(
        SearchIndex index, CompiledRanker ranker, Query query, int top, List<string> terms)
    {
        using var loaded = new LoadedRanker(ranker.Assembly, ranker.Symbols);
        try
        {
            var searcher = index.Use(loaded.Create);
            var hits = searcher.Rank(query, [], Math.Min(top, index.Count));
            var docs = Array.ConvertAll(hits, hit => hit.Doc);
            var without = terms.ConvertAll(term => (Term: term, Scores: searcher.ScoresOf(query.Without(term), docs)));
            return without.Find(one => !one.Scores.All(float.IsFinite)).Term is { } vital
                ? throw new ArithmeticException($"Without \"{vital}\" a score is not a finite number.")
                : (hits, without);
        }
        catch (Exception error)
        {
            throw new RankerFailedException(FailureKind.Threw, LoadedRanker.Describe(error));
        }
    }
}
