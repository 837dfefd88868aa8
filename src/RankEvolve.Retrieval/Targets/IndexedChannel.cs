using System.Numerics;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// A channel with what a script in OpenSearch sees of it, quirks included, so that a ranker scores here as there.
/// </summary>
public sealed class IndexedChannel
{
    // A request may have 1,024 clauses. The rest are left for filters.
    const int MostClauses = 1000;

    static readonly ConditionalWeakTable<Corpus, StrongBox<int>> Made = [];

    readonly Channel channel;
    readonly StrongBox<int> channels;
    readonly int[] lengths;

    internal IndexedChannel(Channel channel)
    {
        if (channel.Corpus.IsSearching)
            throw new InvalidOperationException("Call Indexed in the constructor.");
        this.channel = channel;
        channels = Made.GetOrCreateValue(channel.Corpus);
        Interlocked.Increment(ref channels.Value);
        lengths = new int[channel.DocumentCount];
        for (var doc = 0; doc < lengths.Length; doc++)
            lengths[doc] = AsStored(channel.Length(doc));
        DocumentCount = lengths.Length - lengths.AsSpan().Count(0);
        AverageLength = (float)((double)TokenCount / Math.Max(DocumentCount, 1));
    }

    /// <summary>The number of documents that have a token.</summary>
    public int DocumentCount { get; }

    /// <summary>The number of tokens in all documents.</summary>
    public long TokenCount => channel.TokenCount;

    /// <summary>The mean number of tokens in a document that has any.</summary>
    public float AverageLength { get; }

    /// <summary>The number of tokens in a document, rounded down to what one byte can hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Length(int doc) => lengths[doc];

    /// <summary>The query's distinct terms. A ranker's indexed channels share 1,000 query tokens equally.</summary>
    public Term[] Terms(Query query)
    {
        var tokens = channel.Tokens(query);
        var pairs = (channel.Space as PairSpace)?.Rule;
        var most = QueryTokens(channels.Value) + (pairs is null ? 0 : 1);
        return tokens.Length <= most ? channel.Terms(query) : TermCounter.Count(channel.Space, tokens[..most], pairs);
    }

    /// <summary>Impacts from (term, tf) alone. Here term.Count is 1.</summary>
    public Impacts Impacts(Func<Term, int, float> impact) => channel.Impacts(impact);

    /// <summary>Impacts from (term, tf, doc). Here term.Count is 1.</summary>
    public Impacts Impacts(Func<Term, int, int, float> impact) => channel.Impacts(impact);

    /// <summary>How many of a query's tokens each of this many channels reads.</summary>
    internal static int QueryTokens(int channels) => MostClauses / channels;

    /// <summary>Lucene's SmallFloat.intToByte4 and back: 24 exact values, then four significant bits.</summary>
    internal static int AsStored(int length)
    {
        const int Exact = 24;
        var lost = length < Exact ? 0 : Math.Max(BitOperations.Log2((uint)(length - Exact)) - 3, 0);
        return Exact + ((length - Exact) >> lost << lost);
    }
}
