using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// The accumulator that is ranked, highest first. Only documents that an Add or Max on it has reached are ranked, and
/// their scores must be finite.
/// </summary>
public sealed class Scores : Accumulator
{
    readonly Corpus corpus;
    readonly TopK selector;
    readonly Reused<Accumulator> accumulators;
    readonly Reused<TermWeights> termWeights = new("TermWeights", () => new TermWeights(), used => used.Clear());
    MaxScore? pruner;
    Signal? reranked;

    internal Scores(Corpus corpus)
        : base(corpus, ranks: true)
    {
        this.corpus = corpus;
        selector = new TopK(corpus.Kernels, corpus.Index.Data.TiePlaces);
        accumulators = new("accumulators", () => new Accumulator(corpus, ranks: false), used => used.Clear());
    }

    /// <summary>Another accumulator for this query, to be read in Rescore. At most 64.</summary>
    public Accumulator NewAccumulator()
    {
        var next = accumulators.Next();
        next.Sums.Hidden = Sums.Hidden;
        return next;
    }

    /// <summary>Empty weights for this query, in which to sum the terms of feedback documents. At most 64.</summary>
    public TermWeights NewTermWeights() => termWeights.Next();

    /// <summary>
    /// Adds weight × another system's scores, and from now on ranks only the documents that it lists. Ties keep its
    /// order. If the signal was not given, this does nothing.
    /// </summary>
    public void Rerank(Signal signal, float weight = 1)
    {
        if (signal == Signal.Absent)
            return;
        reranked = signal;
        foreach (var (doc, score) in signal.Hits)
            Sums.Add(doc, weight * score);
    }

    /// <summary>
    /// Replaces the score of every reached document by (doc, score) => value. Keep the function cheap.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rescore(Func<int, float, float> combine)
    {
        DropUnlisted();
        var values = Sums.Values;
        if (Sums.IsSparse)
        {
            foreach (var doc in Sums.Touched)
            {
                if (Kernels.IsReached(values[doc]))
                    values[doc] = combine(doc, values[doc]) + 0f;
            }
            return;
        }
        for (var start = 0; start < values.Length; start += Kernels.Stride)
        {
            for (var reached = corpus.Kernels.Reached(values, start); reached != 0; reached &= reached - 1)
            {
                var doc = start + (int)ulong.TrailingZeroCount(reached);
                values[doc] = combine(doc, values[doc]) + 0f;
            }
        }
    }

    /// <summary>The best documents so far, best first: a first pass to expand from or to look at closely.</summary>
    public ScoredDoc[] Top(int count)
    {
        if (reranked is { } signal)
        {
            DropUnlisted();
            return [.. selector.Select(Sums, count).OrderByDescending(hit => (hit.Score, -signal.Rank(hit.Doc)))];
        }
        if (count > 0 && MaxScore.Pays(Sums.Unsettled, count, corpus.DocumentCount))
        {
            pruner ??= new MaxScore(corpus.Kernels, corpus.DocumentCount, corpus.Index.Data.TiePlaces);
            if (pruner.Top(Sums.Unsettled, count, Sums.Hidden) is { } top)
                return top;
        }
        return selector.Select(Sums, count);
    }

    /// <summary>
    /// Ranks these documents above all others, by the scores given. With an earlier Top, it keeps the head of the
    /// ranking while later steps fill the tail.
    /// </summary>
    public void PutFirst(ScoredDoc[] head)
    {
        // Wide enough to outlast rounding, and too narrow to matter to a later step.
        const float Margin = 1e-3f;
        var lowest = float.MaxValue;
        foreach (var (doc, score) in head)
        {
            lowest = MathF.Min(lowest, score);
            Sums.Set(doc, float.MinValue);
        }
        var rival = Top(1) is [{ Score: > float.MinValue } best] ? best.Score : float.NegativeInfinity;
        var lift = rival < lowest ? 0 : rival - lowest + Margin * (MathF.Abs(rival) + MathF.Abs(lowest) + Margin);
        foreach (var (doc, score) in head)
            Sums.Set(doc, score + lift);
    }

    /// <summary>Starts a query, for which the excluded documents are absent.</summary>
    internal void Reset(int[] excluded)
    {
        Clear();
        Sums.Hidden = excluded;
        accumulators.InUse = termWeights.InUse = 0;
        reranked = null;
    }

    void DropUnlisted()
    {
        if (reranked is not null)
            Sums.KeepOnly(reranked.Hits.AsSpan());
    }

    /// <summary>Objects that one query after another gets again, cleared.</summary>
    sealed class Reused<T>(string name, Func<T> create, Action<T> clear)
    {
        const int Most = 64;

        readonly List<T> made = [];

        public int InUse { get; set; }

        public T Next()
        {
            if (InUse == Most)
                throw new InvalidOperationException($"A query may use {Most} {name}. Make them outside loops.");
            if (InUse == made.Count)
                made.Add(create());
            clear(made[InUse]);
            return made[InUse++];
        }
    }
}
