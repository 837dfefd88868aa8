using System.Collections.Concurrent;

namespace RankEvolve;

/// <summary>A document that a search found.</summary>
/// <param name="Id">The document's id.</param>
/// <param name="Score">The ranker's score. Higher is better.</param>
public readonly record struct Hit(string Id, float Score);

/// <summary>
/// A ranker at work on an index. Keep one and share it: it is safe for many threads, and warms up with use.
/// </summary>
public sealed class Searcher
{
    readonly Corpus corpus;
    readonly Ranker ranker;
    readonly Lazy<VisibleJudgments>? judgments;
    readonly ConcurrentBag<Scores> idle = [];

    internal Searcher(Corpus corpus, Func<Corpus, Ranker> createRanker, IReadOnlyList<GradedQuery>? learned = null)
    {
        this.corpus = corpus;
        ranker = createRanker(corpus);
        EvolvedWithAttribute.Check(ranker, corpus.Vectors.Index);
        corpus.IsSearching = true;
        if (learned is null)
            return;

        // Now, so that the first search does not wait for it.
        judgments = corpus.Index.Learn(learned);
        JudgedQueryCount = judgments.Value.Count;
    }

    /// <summary>How many judged queries the ranker can learn from: those that name a document of the index.</summary>
    public int JudgedQueryCount { get; }

    /// <summary>The best documents, best first. Equal scores are ordered by id, descending.</summary>
    /// <param name="query">Plain text; it has no operators.</param>
    /// <param name="top">The most hits to return.</param>
    /// <exception cref="ArithmeticException">
    /// The ranker gave a document a score that is not a finite number.
    /// </exception>
    public IReadOnlyList<Hit> Search(string query, int top = 10) => SearchWith(new SearchQuery(query), top);

    /// <summary>The best documents for a query that brings its vector, or other systems' scores.</summary>
    /// <param name="query">What it lacks is empty to the ranker.</param>
    /// <param name="top">The most hits to return.</param>
    /// <exception cref="ArgumentException">The vector does not fit, or a score is not finite.</exception>
    /// <exception cref="ArithmeticException">
    /// The ranker gave a document a score that is not a finite number.
    /// </exception>
    public IReadOnlyList<Hit> SearchWith(SearchQuery query, int top = 10)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(top);
        return Array.ConvertAll(
            Rank(Parse(query), [], top),
            hit => new Hit(corpus.Index.Id(hit.Doc), hit.Score));
    }

    /// <summary>A query that sees all of this searcher's judgments.</summary>
    internal Query Parse(string text) => corpus.Index.Parse(text, judgments);

    /// <inheritdoc cref="SearchQuery.EvidenceFor"/>
    internal Query Parse(SearchQuery query) =>
        corpus.Index.Parse(query.Text, judgments, query.EvidenceFor(corpus.Index));

    internal ScoredDoc[] Rank(Query query, int[] excluded, int depth)
    {
        var scores = Borrow();
        var top = Rank(query, excluded, depth, scores);
        idle.Add(scores);
        return top;
    }

    internal ScoredDoc[][] Rank(IReadOnlyList<Query> queries, IReadOnlyList<int[]> excluded, int depth, int threads)
    {
        var rankings = new ScoredDoc[queries.Count][];
        var next = 0;
        Threads.Run(Math.Min(threads, queries.Count), _ =>
        {
            var scores = Borrow();
            while (Volatile.Read(ref next) is var taken && taken < queries.Count)
            {
                // Fewer each time, so that the threads seldom meet and still end together.
                var size = Math.Max((queries.Count - taken) / (4 * threads), 1);
                var from = Interlocked.Add(ref next, size) - size;
                for (var i = from; i < Math.Min(from + size, queries.Count); i++)
                    rankings[i] = Rank(queries[i], excluded[i], depth, scores);
            }
            idle.Add(scores);
        });
        return rankings;
    }

    /// <summary>The scores of chosen documents, with 0 for one that the query does not reach.</summary>
    internal float[] ScoresOf(Query query, int[] docs)
    {
        var scores = Borrow();
        scores.Reset([]);
        ranker.Score(query, scores);
        var chosen = Array.ConvertAll(docs, doc => scores[doc] + 0f);
        idle.Add(scores);
        return chosen;
    }

    Scores Borrow() => idle.TryTake(out var reused) ? reused : new Scores(corpus);

    ScoredDoc[] Rank(Query query, int[] excluded, int depth, Scores scores)
    {
        scores.Reset(excluded);
        ranker.Score(query, scores);
        return scores.Top(depth);
    }
}
