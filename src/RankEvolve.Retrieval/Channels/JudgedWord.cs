using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>A word, as the judged queries that have it show it. Up to 500 of them are read.</summary>
public sealed class JudgedWord
{
    readonly WordEvidence evidence;

    internal JudgedWord(string text, int queries, WordEvidence evidence)
    {
        Text = text;
        Queries = queries;
        this.evidence = evidence;
    }

    /// <summary>As in Query.Words.</summary>
    public string Text { get; }

    /// <summary>Its term in Corpus.Words, or null if no document has it.</summary>
    public Term? Term => evidence.Term;

    /// <summary>How many judged queries have it, at least 1. Trust the other figures as far as this allows.</summary>
    public int Queries { get; }

    /// <summary>The mean share of their relevant documents that hold it. Null if Term is, or they have none.</summary>
    public float? Recall => evidence.Recall;

    /// <summary>
    /// Its postings in the judged field: the 200 documents that they most often found relevant, highest first. Score is
    /// the frequency, in which a lower grade counts less.
    /// </summary>
    public ImmutableArray<ScoredDoc> Documents => evidence.Documents;

    /// <summary>
    /// The 20 heaviest other terms of Corpus.Words in the mean of their Keywords, of those that two of them share.
    /// </summary>
    public ImmutableArray<(Term Term, float Weight)> Translations => evidence.Translations;
}
