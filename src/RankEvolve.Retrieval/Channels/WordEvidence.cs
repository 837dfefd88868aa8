using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>What some judged queries that have one word say about it. <see cref="JudgedWord"/> shows it.</summary>
sealed class WordEvidence
{
    const int MostDocuments = 200, MostTranslations = 20;

    // A keyword of one query's documents is about that query, and not yet about the word.
    const int FewestWitnesses = 2;

    public WordEvidence(JudgmentIndex index, string word, List<Precedent> queries)
    {
        Term = index.TermOf(word);
        Recall = queries
            .Select(query => query.Recalls[query.Words.IndexOf(word)])
            .Where(recall => !float.IsNaN(recall))
            .Average(recall => (float?)recall);
        Documents = [.. RelevantDocuments(index.Space, queries)];
        var keywords = CommonKeywords(index.Space, queries);
        Translations = [.. keywords.Select(one => (index.Space.Term(one.Doc, 1), one.Score))];
    }

    public Term? Term { get; }

    public float? Recall { get; }

    public ImmutableArray<ScoredDoc> Documents { get; }

    public ImmutableArray<(Term Term, float Weight)> Translations { get; }

    public long Bytes => Documents.Length * Unsafe.SizeOf<ScoredDoc>()
        + Translations.Length * Unsafe.SizeOf<(Term, float)>();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static ScoredDoc[] RelevantDocuments(TokenSpace space, List<Precedent> queries)
    {
        var gains = Tally.Start(space.DocumentCount);
        foreach (var query in queries)
        {
            foreach (var (doc, gain) in query.Relevant)
                gains.Add(doc, gain);
        }
        return gains.Finish(MostDocuments, (_, sum, _) => sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    ScoredDoc[] CommonKeywords(TokenSpace space, List<Precedent> queries)
    {
        var weights = Tally.Start(space.Vocabulary.Count);
        foreach (var query in queries)
        {
            foreach (var (term, weight) in query.KeywordIds)
                weights.Add(term, weight);
        }
        var itself = Term?.Id;
        return weights.Finish(
            MostTranslations,
            (term, sum, witnesses) => witnesses >= FewestWitnesses && term != itself ? sum / queries.Count : 0);
    }
}
