using System.Collections.Immutable;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>Another query, with its judgments.</summary>
public sealed class Precedent
{
    readonly TokenSpace space;

    // Nothing here depends on any other judged query, so hiding one changes no other.
    internal Precedent(ImmutableArray<string> words, ScoredDoc[] grades, TokenSpace space)
    {
        this.space = space;
        grades = [.. grades.OrderBy(one => one.Doc)];
        var topGrade = Math.Max(grades.Max(one => one.Score), 0);
        Words = words;
        TopGrade = topGrade;
        Relevant = [.. grades.Where(one => one.Score > 0).Select(one => one with { Score = one.Score / topGrade })];
        Rejected = [.. grades.Where(one => one.Score <= 0).Select(one => one.Doc)];

        var totalGain = Relevant.Sum(one => one.Score);
        RelevantNorm = MathF.Sqrt(Relevant.Sum(one => one.Score * one.Score));
        Recalls = [.. words.Select(word => RecallOf(word, totalGain))];
        KeywordIds = MeanKeywords(totalGain);

        var judged = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(grades.AsSpan()));
        Order = (HashOfSet(words), Hash(string.Join(' ', words), judged));
    }

    /// <summary>Its distinct analysed words, in order.</summary>
    public ImmutableArray<string> Words { get; }

    /// <summary>Its relevant documents. Score is the grade as a share of TopGrade.</summary>
    public ImmutableArray<ScoredDoc> Relevant { get; }

    /// <summary>The highest grade that it gave.</summary>
    public float TopGrade { get; }

    /// <summary>The documents that were judged not relevant to it. Many datasets have none.</summary>
    public ImmutableArray<int> Rejected { get; }

    /// <summary>The length of <see cref="Relevant"/> as a vector.</summary>
    internal float RelevantNorm { get; }

    /// <summary>For each word, the share of the relevant documents that hold it. NaN if that has no meaning.</summary>
    internal float[] Recalls { get; }

    /// <summary><see cref="Keywords"/> by term number, which takes a sixth of the memory.</summary>
    internal ScoredDoc[] KeywordIds { get; }

    /// <summary>A place that owes nothing to the order of a file. Queries with the same words lie together.</summary>
    internal (ulong Words, ulong Content) Order { get; }

    /// <summary>The 30 heaviest terms of Corpus.Words in the mean of its relevant documents' Keywords.</summary>
    public (Term Term, float Weight)[] Keywords() =>
        Array.ConvertAll(KeywordIds, keyword => (space.Term(keyword.Doc, 1), keyword.Score));

    internal static ulong HashOfSet(ImmutableArray<string> words) =>
        words.Aggregate(0UL, (sum, word) => sum + Hash(word, seed: 0));

    static ulong Hash(string text, ulong seed) =>
        XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()), (long)seed);

    float RecallOf(string word, float totalGain)
    {
        var term = space.Vocabulary.Find(word);
        if (term < 0 || Relevant.IsEmpty)
            return float.NaN;
        var holders = space.Postings(term).Docs.Span;
        var held = 0.0;
        foreach (var (doc, gain) in Relevant)
            held += holders.BinarySearch(doc) >= 0 ? gain : 0;
        return (float)held / totalGain;
    }

    ScoredDoc[] MeanKeywords(float totalGain)
    {
        var weights = Tally.Start(space.Vocabulary.Count);
        foreach (var (doc, gain) in Relevant)
        {
            foreach (var (term, weight) in space.Keywords[doc])
                weights.Add(term.Id, gain * weight);
        }
        return weights.Finish(KeywordVectors.MostKeywords, (_, sum, _) => sum / totalGain);
    }
}
