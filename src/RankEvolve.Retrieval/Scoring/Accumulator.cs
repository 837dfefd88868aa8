using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>A number for each document, starting at 0, for the query at hand.</summary>
public class Accumulator
{
    readonly Corpus corpus;

    internal Accumulator(Corpus corpus, bool ranks)
    {
        this.corpus = corpus;
        Sums = new Sums(corpus.DocumentCount, corpus.Kernels, tracksReach: ranks);
    }

    internal Sums Sums { get; }

    /// <summary>A document's number so far.</summary>
    public float this[int doc]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Sums.Values[doc];
    }

    /// <summary>Adds weight × impact for each document that holds the term. This is the fast path.</summary>
    public void Add(Impacts impacts, Term term, float weight = 1) => Sums.Add(impacts.Of(term), weight);

    /// <summary>Adds the weight for each document that holds the term.</summary>
    public void Add(Term term, float weight) => Add(corpus.Presence(term), term, weight);

    /// <summary>Adds a value for one document.</summary>
    public void Add(int doc, float value) => Sums.Add(doc, value);

    /// <summary>Raises each document that holds the term to at least weight × impact.</summary>
    public void Max(Impacts impacts, Term term, float weight = 1) => Sums.Max(impacts.Of(term), weight);

    /// <summary>Raises each document that holds the term to at least the value.</summary>
    public void Max(Term term, float value) => Max(corpus.Presence(term), term, value);

    /// <summary>Starts again from nothing.</summary>
    public void Clear() => Sums.Clear();
}
