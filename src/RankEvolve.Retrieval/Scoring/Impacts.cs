using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// A value for each posting of a channel. It is computed when a query first uses the term and then kept, so costly
/// arithmetic belongs here. Make impacts in the constructor.
/// </summary>
public sealed class Impacts
{
    // Most pairs are rare and asked for once. Keeping their impacts would cost more than computing them again.
    const int FewPairs = 16;

    readonly Channel channel;
    readonly BoundedCache<ImpactList> lists;
    readonly Func<Term, ImpactList> compute;
    readonly bool readsCount;

    internal Impacts(Channel channel, Func<Term, int, float> impact)
        : this(channel, readsCount: false, term => FromTf(channel, term, impact))
    {
    }

    internal Impacts(Channel channel, Func<Term, Func<int, int, float>> impact, bool readsCount)
        : this(channel, readsCount, term => FromPostings(channel, term, impact(term)))
    {
    }

    Impacts(Channel channel, bool readsCount, Func<Term, ImpactList> compute)
    {
        this.channel = channel;
        this.readsCount = readsCount;
        this.compute = compute;
        lists = new BoundedCache<ImpactList>(channel.Corpus.ImpactBudget, channel.Space.SmallKeys);
    }

    internal ImpactList Of(in Term term)
    {
        var key = new CacheKey(channel.Own(term).Key, readsCount ? term.Count - 1 : 0);
        var keep = term.Df > FewPairs || channel.Space is not PairSpace;
        if (keep && lists.TryGet(key, out var known))
            return known;
        var list = compute(term with { Count = (int)key.Low + 1 });
        return keep ? lists.Add(key, list, list.Bytes) : list;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static ImpactList FromPostings(Channel channel, Term term, Func<int, int, float> impact)
    {
        var postings = channel.Space.Postings(term.Key);
        var docs = postings.Docs.Span;
        var tfs = postings.Tfs.Span;
        var values = GC.AllocateUninitializedArray<float>(docs.Length);
        for (var i = 0; i < values.Length; i++)
            values[i] = impact(tfs[i], docs[i]) + 0f;
        return ImpactList.Pack(postings.Docs, values, channel.DocumentCount, channel.Corpus.Kernels);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static ImpactList FromTf(Channel channel, Term term, Func<Term, int, float> impact)
    {
        var kernels = channel.Corpus.Kernels;
        var column = kernels.PrefersCodes(term.Df, channel.DocumentCount) ? channel.Space.Column(term.Key) : null;
        var postings = column?.Overflow ?? channel.Space.Postings(term.Key);
        var tfs = postings.Tfs.Span;

        var highest = column is null ? 0 : TfColumn.CodeCount - 1;
        foreach (var tf in tfs)
            highest = Math.Max(highest, Math.Min((int)tf, TfColumn.CodeCount - 1));
        var table = new float[highest + 1];
        for (var tf = 1; tf <= highest; tf++)
            table[tf] = impact(term, tf) + 0f;

        var values = new float[tfs.Length];
        for (var i = 0; i < values.Length; i++)
            values[i] = tfs[i] < table.Length ? table[tfs[i]] : impact(term, tfs[i]) + 0f;
        return column is null
            ? ImpactList.Pack(postings.Docs, values, channel.DocumentCount, kernels)
            : new ImpactList(term.Df, postings.Docs, values) { Codes = column.Codes, Table = table };
    }
}
