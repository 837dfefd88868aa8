using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>
/// Other queries' judgments, as one query sees them. While a query is measured, its own and its near-copies' are left
/// out. A document's judged field is the words of the queries that found it relevant.
/// </summary>
public sealed class JudgedQueries
{
    readonly VisibleJudgments visible;
    readonly ImmutableArray<string> words;
    readonly float[]? vector;
    ImmutableArray<(Precedent, float)> similar, similarByVector;

    internal JudgedQueries(VisibleJudgments visible, ImmutableArray<string> words, float[]? vector)
    {
        this.visible = visible;
        this.vector = vector;
        this.words = visible.Count == 0 ? [] : [.. words.Distinct()];
    }

    /// <summary>The number of judged queries. If it is 0, so is every other figure here.</summary>
    public int Count => visible.Count;

    /// <summary>The usual Recall of a word of a judged query, to hold one word's against.</summary>
    public float MeanRecall => visible.MeanRecall;

    /// <summary>The mean FieldLength of the documents that were ever found relevant.</summary>
    public float AverageFieldLength => visible.AverageFieldLength;

    /// <summary>Up to 50 judged queries with words like this one's, best first. Rare words count most.</summary>
    public ImmutableArray<(Precedent Query, float Cosine)> Similar()
    {
        // A measured query lasts, so all rankers share this.
        if (similar.IsDefault)
            similar = words.IsEmpty ? [] : Similarity.ByWords(visible, words);
        return similar;
    }

    /// <summary>Up to 50 judged queries with the nearest vectors, nearest first. None without vectors.</summary>
    public ImmutableArray<(Precedent Query, float Cosine)> SimilarByVector()
    {
        if (similarByVector.IsDefault)
            similarByVector = vector is null ? [] : Similarity.ByVector(visible, vector);
        return similarByVector;
    }

    /// <summary>
    /// Co-relevance: the judged queries whose Relevant is most like these documents by cosine, best first. Overlap is
    /// the sum, over the documents that both have, of the product of the two Scores.
    /// </summary>
    public (Precedent Query, float Overlap)[] Sharing(ScoredDoc[] docs, int count) =>
        Similarity.ByDocuments(visible, docs, count);

    /// <summary>The query's distinct words that some judged query has, in order.</summary>
    public JudgedWord[] Words() => [.. words.Select(Known).OfType<JudgedWord>()];

    /// <summary>One word, analysed or as written, such as a token from TermsByToken. Null if none has it.</summary>
    public JudgedWord? Find(string word) => Count == 0
        ? null
        : Known(word) ?? (visible.Index.Analyze(word) is [var analysed] ? Known(analysed) : null);

    /// <summary>How many judged queries found the document relevant.</summary>
    public int TimesRelevant(int doc) => visible.CountsOf(doc).Relevant;

    /// <summary>How many judged it not relevant.</summary>
    public int TimesRejected(int doc) => visible.CountsOf(doc).Rejected;

    /// <summary>The number of words in the document's judged field.</summary>
    public int FieldLength(int doc) => visible.CountsOf(doc).Length;

    JudgedWord? Known(string word)
    {
        var number = visible.Index.Find(word);
        var queries = visible.QueriesWith(number);
        return queries == 0 ? null : new JudgedWord(word, queries, visible.EvidenceOf(number));
    }
}
