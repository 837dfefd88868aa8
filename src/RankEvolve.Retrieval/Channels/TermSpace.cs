namespace RankEvolve;

/// <summary>
/// The corpus's side of a channel: postings and lengths, built when first asked for. Safe for any thread.
/// </summary>
abstract class TermSpace
{
    static long made;

    readonly Lazy<DocumentLengths> lengths;
    readonly BoundedCache<TfColumn> columns;
    readonly BoundedCache<Built> built;

    protected TermSpace(SpaceOrigin origin, int documentCount, int smallKeys = 0)
    {
        Origin = origin;
        SmallKeys = smallKeys;
        DocumentCount = documentCount;
        lengths = new(() => new DocumentLengths(MeasureDocuments()));
        columns = new(Budget, smallKeys);
        built = new(Budget, smallKeys);
    }

    /// <summary>Tells spaces apart in cache keys. Positive.</summary>
    public long Serial { get; } = Interlocked.Increment(ref made);

    public int DocumentCount { get; }

    /// <summary>The size of the vocabulary whose numbers are the keys, or 0 if the keys are scattered.</summary>
    public int SmallKeys { get; }

    public DocumentLengths Lengths => BuildTime.Of(lengths);

    /// <summary>The lengths, if they have been asked for.</summary>
    public int[]? MeasuredLengths => lengths.IsValueCreated ? lengths.Value.ByDocument : null;

    public SpaceOrigin Origin { get; }

    protected MemoryBudget Budget => Origin.Budget;

    /// <summary>Whether keeping what is quick to compute again would crowd out what is not.</summary>
    protected bool IsLarge => DocumentCount > 1 << 18;

    public abstract string Text(long key);

    public virtual PostingList Postings(long key) => (built.Find(new(key)) ?? Build(key)).List;

    /// <summary>Postings to be read once, which are not worth keeping if they are quick to get.</summary>
    public virtual PostingList PostingsInPassing(long key) => Postings(key);

    public virtual Term Term(long key, int count)
    {
        var list = Postings(key);
        return new Term(this, key, count, list.Df, list.Cf);
    }

    /// <summary>Makes a term of each key and count.</summary>
    public virtual void Terms(ReadOnlySpan<long> keys, ReadOnlySpan<int> counts, Span<Term> terms)
    {
        for (var i = 0; i < terms.Length; i++)
            terms[i] = Term(keys[i], counts[i]);
    }

    public TfColumn Column(long key) => columns.Find(new(key)) ?? BuildColumn(key);

    protected abstract PostingList BuildPostings(long key);

    protected abstract int[] MeasureDocuments();

    Built Build(long key)
    {
        using var timed = BuildTime.Start();
        var list = BuildPostings(key);
        return built.Add(new(key), list.Df == 0 ? Built.Empty : new Built(list), 6L * list.Df);
    }

    TfColumn BuildColumn(long key)
    {
        using var timed = BuildTime.Start();
        return columns.Add(new(key), TfColumn.Of(Postings(key), DocumentCount), DocumentCount);
    }

    sealed record Built(PostingList List)
    {
        // Most pairs of a long query are in no document.
        public static readonly Built Empty = new(default(PostingList));
    }
}

sealed class DocumentLengths
{
    public DocumentLengths(int[] byDocument)
    {
        ByDocument = byDocument;
        foreach (var length in byDocument)
            Total += length;
        Average = (float)((double)Total / Math.Max(byDocument.Length, 1));
    }

    public int[] ByDocument { get; }

    public long Total { get; }

    public float Average { get; }
}
