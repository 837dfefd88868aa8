namespace RankEvolve;

/// <summary>
/// What a ranker sees of a collection. Documents are numbered from 0, in an order that means nothing.
/// </summary>
public sealed class Corpus
{
    const long MostImpactBytes = 1536L << 20;

    readonly Lock gate = new();
    (TermSpace Space, Impacts Ones)[] presence = [];

    internal Corpus(SearchIndex index, Kernels kernels, int threads)
    {
        Index = index;
        Kernels = kernels;
        Threads = threads;
        var shared = index.Channels;
        shared.Budget.Tick();
        ImpactBudget = new MemoryBudget(Math.Min(shared.Limit, MostImpactBytes));
        Words = new Channel(this, shared.Words, query => query.WordTokens);
        Titles = new Channel(this, shared.Titles, query => query.WordTokens);
        Bodies = new Channel(this, shared.Bodies, query => query.WordTokens);
        Surface = new Channel(this, shared.Surface, query => query.FormTokens);
    }

    /// <summary>The number of documents.</summary>
    public int DocumentCount => Index.Count;

    /// <summary>The words of title and body: lower case, stemmed, without stop words.</summary>
    public Channel Words { get; }

    /// <summary>The words of the titles alone. Many corpora have none.</summary>
    public Channel Titles { get; }

    /// <summary>The words of the bodies alone.</summary>
    public Channel Bodies { get; }

    /// <summary>The text as written, cut at spaces, less outer punctuation: "The", "IL-2", "getValue".</summary>
    public Channel Surface { get; }

    internal SearchIndex Index { get; }

    internal Kernels Kernels { get; }

    internal int Threads { get; }

    internal MemoryBudget ImpactBudget { get; }

    /// <summary>Whether the ranker's constructor has returned, so that whatever is made now lasts one query.</summary>
    internal bool IsSearching { get; set; }

    /// <summary>An array with a value for each document number, to compute once in the constructor.</summary>
    public float[] PerDocument(Func<int, float> value)
    {
        var values = new float[DocumentCount];
        RankEvolve.Threads.OverRanges(Threads, values.Length, 1 << 14, (from, to) =>
        {
            for (var doc = from; doc < to; doc++)
                values[doc] = value(doc);
        });
        return values;
    }

    internal void Register(Channel channel)
    {
        lock (gate)
        {
            if (!Array.Exists(presence, known => known.Space == channel.Space))
                presence = [.. presence, (channel.Space, channel.Impacts((_, _) => 1f))];
        }
    }

    /// <summary>Impacts of 1 for the term's channel.</summary>
    internal Impacts Presence(in Term term)
    {
        foreach (var (space, ones) in presence)
        {
            if (space == term.Space)
                return ones;
        }
        throw new ArgumentException("The term comes from no channel of this corpus.");
    }
}
