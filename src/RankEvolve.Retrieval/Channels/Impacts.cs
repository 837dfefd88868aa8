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
    const int Lookahead = 32;

    readonly Channel channel;
    readonly BoundedCache<ImpactList>? lists;
    readonly Func<Term, ImpactList> compute;
    readonly bool readsCount;

    internal Impacts(Channel channel, Func<Term, int, float> impact)
        : this(channel, readsCount: false, term => FromTf(channel, term, impact))
    {
    }

    internal Impacts(Channel channel, Func<Term, int, int, float> impact)
        : this(channel, readsCount: false, term => FromPostings(channel, term, new OfTerm(impact, term)))
    {
    }

    internal Impacts(Channel channel, Func<Term, Func<int, int, float>> impact)
        : this(channel, readsCount: true, term => FromPostings(channel, term, new Prepared(impact(term))))
    {
    }

    internal Impacts(Channel words, (TermSpace, Func<int, int, float>)[] fields, Func<Term, float, int, float> impact)
        : this(words, readsCount: false, term => FromFields(words, term, fields, impact))
    {
    }

    Impacts(Channel channel, bool readsCount, Func<Term, ImpactList> compute)
    {
        this.channel = channel;
        this.readsCount = readsCount;
        this.compute = compute;

        // The budget would keep one query's impacts alive, each with a table as long as the vocabulary.
        if (!channel.Corpus.IsSearching)
            lists = new BoundedCache<ImpactList>(channel.Corpus.ImpactBudget, channel.Space.SmallKeys);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal ImpactList Of(in Term term)
    {
        var key = new CacheKey(channel.KeyOf(term), readsCount ? term.Count - 1 : 0);
        var cache = term.Df > FewPairs || channel.Space is not PairSpace ? lists : null;
        return cache?.Find(key) ?? Compute(term, key, cache);
    }

    ImpactList Compute(in Term term, CacheKey key, BoundedCache<ImpactList>? cache)
    {
        var list = compute(term with { Count = (int)key.Low + 1 });
        return cache?.Add(key, list, list.Bytes) ?? list;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static ImpactList FromPostings<TFormula>(Channel channel, Term term, TFormula impact)
        where TFormula : struct, IFormula
    {
        var postings = channel.Space.Postings(term.Key);
        var docs = postings.Docs.Span;
        var tfs = postings.Tfs.Span;
        var values = GC.AllocateUninitializedArray<float>(docs.Length);

        // Nearly every formula reads the document's length, and in a large corpus would wait for memory each time.
        var lengths = channel.Space.MeasuredLengths ?? channel.Corpus.Words.Space.Lengths.ByDocument;
        for (var i = 0; i < values.Length; i++)
        {
            if (i + Lookahead < docs.Length)
                Prefetch.Item(lengths, docs[i + Lookahead]);
            values[i] = impact.Of(tfs[i], docs[i]) + 0f;
        }
        return ImpactList.Pack(postings.Docs, values, channel.DocumentCount, channel.Corpus.Kernels);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static ImpactList FromTf(Channel channel, Term term, Func<Term, int, float> impact)
    {
        var kernels = channel.Corpus.Kernels;
        var column = kernels.PrefersCodes(term.Df, channel.DocumentCount) ? channel.Space.Column(term.Key) : null;
        var postings = column?.Overflow ?? channel.Space.Postings(term.Key);
        var tfs = postings.Tfs.Span;

        var highest = column is null ? 0 : CodeTable.Size - 1;
        foreach (var tf in tfs)
            highest = Math.Max(highest, Math.Min((int)tf, CodeTable.Size - 1));
        var table = default(CodeTable);
        for (var tf = 1; tf <= highest; tf++)
            table[tf] = impact(term, tf) + 0f;

        var values = new float[tfs.Length];
        for (var i = 0; i < values.Length; i++)
            values[i] = tfs[i] <= highest ? table[tfs[i]] : impact(term, tfs[i]) + 0f;
        var documents = channel.DocumentCount;
        return column is null
            ? ImpactList.Pack(postings.Docs, values, documents, kernels)
            : new ImpactList(term.Df, postings.Docs, values, documents) { Codes = column.Codes, Table = table };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static ImpactList FromFields(
        Channel words, Term term, (TermSpace, Func<int, int, float>)[] fields, Func<Term, float, int, float> impact)
    {
        var postings = words.Space.Postings(term.Key);
        var all = postings.Docs.Span;
        var values = new float[all.Length];
        foreach (var (field, frequency) in fields)
        {
            var part = field.Postings(term.Key);
            var docs = part.Docs.Span;
            var tfs = part.Tfs.Span;
            for (int i = 0, at = 0; i < docs.Length; i++)
            {
                while (all[at] < docs[i])
                    at++;
                values[at] += frequency(tfs[i], docs[i]);
            }
        }
        for (var i = 0; i < values.Length; i++)
            values[i] = impact(term, values[i], all[i]) + 0f;
        return ImpactList.Pack(postings.Docs, values, words.DocumentCount, words.Corpus.Kernels);
    }

    // Structs, so that each posting costs one call of the ranker's function and no other.
    interface IFormula
    {
        float Of(int tf, int doc);
    }

    readonly struct OfTerm(Func<Term, int, int, float> impact, Term term) : IFormula
    {
        public float Of(int tf, int doc) => impact(term, tf, doc);
    }

    readonly struct Prepared(Func<int, int, float> impact) : IFormula
    {
        public float Of(int tf, int doc) => impact(tf, doc);
    }
}
